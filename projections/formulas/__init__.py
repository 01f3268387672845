"""One expression for each figure. It gives the figure's printed formula, its inputs, its spreadsheet formula and its
check in a statement. The engine does not use it: a test holds each expression to the engine's value.

| Module | Holds |
| --- | --- |
| `metering` to `customers`, in the order of `table` | the figures |
| `table`, `lines` | the figure of each result column, and the figures that each line of a charge adds up |
| `expression`, `operators`, `scopes` | what an expression is made of |
| `arithmetic`, `notation`, `spreadsheet` | an expression as an exact value, in print, and as a cell's formula |
| `settled`, `stated` | the numbers to work it on: the engine's, or someone else's |

To check a row of someone else's statement, with no ledger:

>>> from decimal import Decimal
>>> from domain.engines import LATEST
>>> from projections.formulas import payments, prices
>>> from projections.formulas.expression import Rules
>>> from projections.formulas.notation import printed
>>> from projections.formulas.stated import Stated
>>> rules = Rules.by_default(LATEST.rulebooks["vwem-2025"])
>>> row = Stated(rules, {payments.qsmp: 1_001, prices.smp: Decimal("800.5")})
>>> row.worked_out(payments.rsmp)
801301
>>> str(printed(payments.rsmp, row))
'R(Qsmp × SMP) = R(1001 × 800.5)'

- `table.RESULTS["plant_periods"]["rsmp"]` finds a figure by its column, and `articles.article(figure.topic, name)`
  cites it.
- An input that is not stated is worked from its own formula if it can be, as FMP is from SMP and CAN. If not,
  `Unworkable` names it, and the figure must be reported as not checked.
- A condition that is not stated, such as `metering.out_of_market`, does not hold.
- A sum over a plant's units needs them: `Stated(rules, numbers, {scopes.UNITS: [first_unit, second_unit]})`.
- To take a plant as one unit, state the unit's figures beside the plant's. `contracts.qcon` is then the balance of
  `metering.unit_qmq`, `deviation.qdu`, `contracts.qsmp` and `contracts.qbp`.
"""
