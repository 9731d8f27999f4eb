"""The logger `brief`, which leaves out Snakemake's account of each job. Its log file keeps that."""

import logging
import sys

from snakemake_interface_logger_plugins.base import LogHandlerBase
from snakemake_interface_logger_plugins.common import LogEvent

# A job that fails has given its own cause. These errors would only add its command to that.
_AFTER_A_FAILURE = (None, "RuleException", "WorkflowError")


class LogHandler(LogHandlerBase):
    """Shows all warnings and errors, and Snakemake's plain remarks until the jobs begin."""

    writes_to_stream = has_filter = has_formatter = True
    writes_to_file = needs_rulegraph = False

    def __post_init__(self) -> None:
        self._has_begun = False
        self._failed: set[object] = set()

    def emit(self, record: logging.LogRecord) -> None:
        if text := self._text_of(record):
            sys.stderr.write(f"{text}\n")

    def _text_of(self, record: logging.LogRecord) -> str:
        fields = vars(record)
        event, exception = fields.get("event"), fields.get("exception")
        self._has_begun |= event == LogEvent.RUN_INFO
        if event == LogEvent.JOB_ERROR:
            is_new = fields["jobid"] not in self._failed
            self._failed.add(fields["jobid"])
            logs = f" Its log is {', '.join(fields['log'])}." if fields["log"] else ""
            remark = f" {fields['rule_msg']}" if fields.get("rule_msg") else ""
            return f"A job of the rule {fields['rule_name']} has failed.{logs}{remark}" * is_new
        if record.levelno >= logging.ERROR:
            is_echo = exception in _AFTER_A_FAILURE and bool(self._failed)
            # Any other RuleException, such as a mistake in a user's rule, is the only account.
            is_status = exception == "RuleException" and "CalledProcessError" in record.getMessage()
            is_about_a_job = is_status or event == LogEvent.GROUP_ERROR
            return "" if is_echo or (is_about_a_job and self._has_begun) else record.getMessage()
        is_remark = record.levelno == logging.INFO and not (event or self._has_begun)
        return record.getMessage() if is_remark or record.levelno == logging.WARNING else ""
