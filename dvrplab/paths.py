"""The names of the files in a run's or a study's folder."""

import os

PathLike = str | os.PathLike[str]

LOG_NAME = "events.jsonl"
SUMMARY_NAME = "summary.json"
SCHEDULE_NAME = "schedule.csv"
COMPARISON_NAME = "comparison.json"
REPORT_NAME = "report.html"
STUDY_NAME = "study.json"
RUN_FILES = (LOG_NAME, f"{LOG_NAME}.gz", SUMMARY_NAME, SCHEDULE_NAME, COMPARISON_NAME, REPORT_NAME)

ORDER_LOG_ENDINGS = (".csv", ".tsv", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
