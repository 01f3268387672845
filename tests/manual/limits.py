"""The limits that a user can meet, each with the constant that sets it."""

from pkgutil import resolve_name

LIMITS = {
    "one file, or one workbook unpacked": "api.readers.limits:MOST_FILE_BYTES",
    "one import, unpacked": "api.readers.limits:MOST_IMPORT_BYTES",
    "files in one import": "api.readers.limits:MOST_FILES",
    "zip files inside each other": "api.readers.limits:MOST_ZIP_DEPTH",
    "rows of a series, with ranges counted in full": "api.readers.limits:MOST_ROWS",
    "rows of any other table, or of values beside a time": "api.readers.limits:MOST_RECORDS",
    "cells of a sheet of days against periods": "api.readers.limits:MOST_MATRIX_CELLS",
    "cells of a workbook, each sheet up to its furthest value": "api.readers.limits:MOST_WORKBOOK_CELLS",
    "columns": "api.readers.limits:MOST_COLUMNS",
    "one line of a text file": "api.readers.limits:MOST_LINE_BYTES",
    "rows above a header": "api.readers.limits:MOST_ROWS_ABOVE_HEADER",
    "problems, after which a file is read no further": "api.readers.limits:MOST_PROBLEMS",
    "letters of free text, such as a reason": "domain.free_text:MOST_LETTERS",
    "days in a span": "domain.market_time:LONGEST_SPAN_DAYS",
    "days in a statement": "projections.statements.statement:LONGEST_DAYS",
    "cells in a PDF": "api.writers.documents.pdf:MOST_CELLS",
    "rows of a table to reconcile": "api.readers.statements.result_table:MOST_ROWS",
    "differences listed in a workbook": "api.writers.reports.reconciliation:MOST_LISTED",
    "differences listed in a letter": "api.writers.letters.objection:MOST_LISTED",
    "months priced by an import's dry run": "projections.differences.effect:MOST_MONTHS",
    "transactions that `diff` prices apart; the rest share the last": "projections.differences.steps:MOST_STEPS",
    "amounts in a sample": "projections.papers.sample:MOST_DRAWN",
    "a bank statement": "api.readers.bank.statement:MOST_BYTES",
    "lines of a bank statement": "api.readers.bank.sheet:MOST_LINES",
    "invoices in one transfer": "ledger.billing.paying:MOST_INVOICES",
    "one participant's open disputes": "domain.billing.disputes:MOST_OPEN",
    "files of evidence in a dispute": "domain.billing.disputes:MOST_FILES",
    "one file of evidence": "domain.billing.disputes:MOST_FILE_BYTES",
    "rows or subject-days in a dispute's version": "domain.billing.disputes:MOST_PROPOSED_FACTS",
    "times its own size that a bundle unpacks to": "ledger.bundles.unpacking:MOST_RATIO",
    "positions in a bundle's chain": "ledger.bundles.source:MOST_POSITIONS",
    "seconds for a schedule, without `--time-limit`": "projections.scheduling.solver.highs:TIME_LIMIT_S",
    "seconds for a simulation, without `--time-limit`": "ledger.scheduling.simulations:TIME_LIMIT_S",
}
SERVER_LIMITS = {
    "an import": "api.serving.limits:IMPORT_BYTES",
    "facts as JSON": "api.serving.limits:JSON_FACTS_BYTES",
    "a request's files, where a participant may send them": "api.serving.limits:ATTACHMENT_BYTES",
    "any other body": "api.serving.limits:PLAIN_BYTES",
    "days in a span": "api.tasks.caller:LONGEST_SERVED_DAYS",
    "rows in a page": "api.http.routes.settlements:MOST_ROWS",
    "events in a page": "api.tasks.log:MOST_SERVED",
    "a participant's POSTs in a minute": "api.serving.limits:PARTICIPANT_POSTS",
    "failed sign-ins in a minute, from one address": "api.serving.limits:FAILED_SIGN_INS",
    "one holder's sessions": "api.web.sessions:MOST_FOR_ONE_HOLDER",
}


def size(count):
    scales = {"GiB": 2**30, "MiB": 2**20, "KiB": 2**10, "bytes": 1}
    unit = next(unit for unit, scale in scales.items() if count % scale == 0)
    return f"{count // scales[unit]:,} {unit}"


def rows(limits):
    for what, constant in limits.items():
        most = resolve_name(constant)
        yield what, size(most) if constant.endswith("BYTES") else f"{most:,}"
