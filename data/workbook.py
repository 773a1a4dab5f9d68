"""Reads the cells of an Excel workbook."""

import io

import openpyxl


def quarterly_rows(content: bytes) -> list[list[str]]:
    """The header and dated rows of the sheet `quarterly`, as in Fernald's workbook."""
    try:
        sheet = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)["quarterly"]
        rows = [["" if cell is None else str(cell) for cell in row] for row in sheet.iter_rows(values_only=True)]
    except Exception:  # a damaged workbook fails in many ways
        return []
    return [row for row in rows if row and (row[0] == "date" or (len(row[0]) == 7 and row[0][4:6] == ":Q"))]
