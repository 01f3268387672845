from projections.access import Party as PartyView

__all__ = ["PartyView"]
