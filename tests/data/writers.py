"""Write rows as each kind of workbook, with libraries other than the one that reads them."""

import io
from datetime import date

import xlsxwriter
import xlwt
from odf import opendocument, table, text


def xlsx(sheets):
    file = io.BytesIO()
    options = {"default_date_format": "d/m/yy", "strings_to_formulas": False}
    with xlsxwriter.Workbook(file, options) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return file.getvalue()


def xls(sheets):
    book, file, as_date = xlwt.Workbook(), io.BytesIO(), xlwt.easyxf(num_format_str="d/m/yy")
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for number, row in enumerate(rows):
            for column, value in enumerate(row):
                sheet.write(number, column, value, *[as_date] * isinstance(value, date))
    book.save(file)
    return file.getvalue()


def ods(sheets, repeats=1):
    book, file = opendocument.OpenDocumentSpreadsheet(), io.BytesIO()
    for name, rows in sheets.items():
        book.spreadsheet.addElement(sheet := table.Table(name=name))
        for row in rows:
            sheet.addElement(line := table.TableRow(numberrowsrepeated=repeats))
            for value in row or [""]:
                line.addElement(_ods_cell(value))
    book.save(file)
    return file.getvalue()


def _ods_cell(value):
    if isinstance(value, date):
        return table.TableCell(valuetype="date", datevalue=value.isoformat())
    if not isinstance(value, str):
        return table.TableCell(valuetype="float", value=value)
    cell = table.TableCell(**{"valuetype": "string"} if value else {})
    cell.addElement(text.P(text=value))
    return cell


WORKBOOKS = {"xlsx": xlsx, "xls": xls, "ods": ods}
