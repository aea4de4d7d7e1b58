' Sheets that Python makes, and whole workbooks, passing as files. See books.py and sheets.py.
Option Explicit
Option Private Module

' Open a file as a new, unsaved workbook, and give that workbook's name.
Public Function XlthermoOpenCopy(ByVal fullPath As String) As String
    On Error GoTo failed
    XlthermoOpenCopy = Workbooks.Add(XlthermoWhole(fullPath)).Name
    Exit Function
failed:
    XlthermoOpenCopy = XLTHERMO_FAILURE & Err.Description
End Function

' Save the workbook as it is now under another path, and leave the open one as it is.
' False if Excel refuses.
Public Function XlthermoSaveCopy(ByVal bookName As String, ByVal fullPath As String) As Boolean
    On Error GoTo refused
    Workbooks(bookName).SaveCopyAs XlthermoWhole(fullPath)
    XlthermoSaveCopy = True
refused:
End Function

' Whether sheets may be added to the workbook.
Public Function XlthermoTakesSheets(ByVal bookName As String) As Boolean
    On Error Resume Next
    XlthermoTakesSheets = Not Workbooks(bookName).ProtectStructure
End Function

' Copy the last sheet of a file into the workbook, after the sheet "anchor". If the workbook has
' a sheet of that title, the new one takes its place.
Public Function XlthermoBringSheet(ByVal bookName As String, ByVal fullPath As String, ByVal title As String, ByVal anchor As String) As String
    Dim book As Workbook, carrier As Workbook, added As Worksheet, older As Object
    On Error GoTo failed
    Set book = Workbooks(bookName)
    Set older = SheetIn(book, title)
    Set carrier = Workbooks.Add(XlthermoWhole(fullPath))
    Set added = Copied(carrier.Worksheets(carrier.Worksheets.Count), book.Sheets(anchor))
    If older Is Nothing Then
        XlthermoNoteSheet added
    ElseIf Not XlthermoDeleted(older) Then
        Err.Raise XLTHERMO_ERROR, , "the old sheet cannot be deleted"
    End If
    added.Name = title
    GoTo closing
failed:
    XlthermoBringSheet = XLTHERMO_FAILURE & Err.Description
    Resume closing
closing:
    On Error Resume Next
    carrier.Close False
    book.Activate
    added.Activate
End Function

' An .xls has too few rows to take a whole sheet, so it gets the cells without the charts.
Private Function Copied(ByVal source As Worksheet, ByVal anchor As Object) As Worksheet
    Dim book As Workbook, added As Worksheet, j As Long
    Set book = anchor.Parent
    If book.Worksheets(1).Rows.Count = source.Rows.Count Then
        source.Copy After:=anchor
        Set added = book.ActiveSheet
    Else
        Set added = book.Worksheets.Add(After:=anchor)
        source.UsedRange.Copy added.Range(source.UsedRange.Address)
        For j = 1 To source.UsedRange.Column + source.UsedRange.Columns.Count - 1
            added.Columns(j).ColumnWidth = source.Columns(j).ColumnWidth
        Next j
    End If
    Set Copied = added
End Function

Private Function SheetIn(ByVal book As Workbook, ByVal title As String) As Object
    On Error Resume Next
    Set SheetIn = book.Sheets(title)
End Function

' Delete a sheet without Excel's question. False if Excel refuses.
Public Function XlthermoDeleted(ByVal unwanted As Object) As Boolean
    Dim alerts As Boolean
    alerts = Application.DisplayAlerts
    Application.DisplayAlerts = False
    On Error Resume Next
    unwanted.Delete
    XlthermoDeleted = (Err.Number = 0)
    Application.DisplayAlerts = alerts
End Function

' Bring a sheet to the front, with one cell selected.
Public Sub XlthermoShow(ByVal bookName As String, ByVal sheetName As String, ByVal place As String)
    On Error Resume Next
    Workbooks(bookName).Worksheets(sheetName).Visible = xlSheetVisible
    Application.Goto Workbooks(bookName).Worksheets(sheetName).Range(place)
End Sub
