"""Shows, saves again or writes a workbook with openpyxl."""

import sys
from datetime import date, datetime, time, timedelta

from openpyxl import Workbook, load_workbook
from openpyxl.utils.datetime import CALENDAR_MAC_1904


def show(path):
    for sheet in load_workbook(path):
        print(f"{sheet.title}, frozen at {sheet.freeze_panes}")
        for row in sheet.iter_rows():
            print(" ".join(f"{cell.data_type}:{cell.value}" for cell in row))


def resave(path):
    load_workbook(path).save(path)


def write(path, dates):
    workbook = Workbook(iso_dates=dates == "iso")
    if dates == "1904":
        workbook.epoch = CALENDAR_MAC_1904
    row = {
        "zip": 501,
        "count": 7,
        "price": 0.1,
        "open": True,
        "day": date(2026, 3, 1),
        "seen": datetime(2026, 3, 1, 9, 30, 0, 250_000),
        "starts": time(9, 30),
        "took": timedelta(hours=36),
    }
    workbook.active.append(list(row))
    workbook.active.append(list(row.values()))
    workbook.active["A2"].number_format = "00000"
    workbook.save(path)


command, *arguments = sys.argv[1:]
{"show": show, "resave": resave, "write": write}[command](*arguments)
