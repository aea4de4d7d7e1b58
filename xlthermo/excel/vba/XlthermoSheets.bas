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
    XlthermoNoteAddition added
    If Not older Is Nothing Then XlthermoRetire older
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

Public Function XlthermoRemoveSheet(ByVal bookName As String, ByVal title As String) As String
    On Error GoTo failed
    XlthermoRetire Workbooks(bookName).Sheets(title)
    Exit Function
failed:
    XlthermoRemoveSheet = XLTHERMO_FAILURE & Err.Description
End Function

' Turn the user's own charts from a sheet that is about to be deleted to the one that has its title.
Public Sub XlthermoRepointCharts(ByVal older As Object, ByVal title As String)
    Dim page As Object, holder As Object, oldPrefix As String, newPrefix As String
    On Error GoTo refused
    oldPrefix = older.Name & "!"
    newPrefix = "'" & Replace(title, "'", "''") & "'!"
    For Each page In older.Parent.Sheets
        If TypeName(page) = "Chart" Then Repoint page, oldPrefix, newPrefix
        If TypeName(page) = "Worksheet" And Not page Is older Then
            For Each holder In page.ChartObjects
                Repoint holder.Chart, oldPrefix, newPrefix
            Next holder
        End If
    Next page
refused:
End Sub

Private Sub Repoint(ByVal drawn As Object, ByVal oldPrefix As String, ByVal newPrefix As String)
    Dim curve As Object
    On Error GoTo refused
    For Each curve In drawn.SeriesCollection
        If InStr(curve.Formula, oldPrefix) > 0 Then curve.Formula = Replace(curve.Formula, oldPrefix, newPrefix)
    Next curve
refused:
End Sub

' Give cells a rule that shows them as outdated while a formula is true. Any earlier rule of theirs
' that has "tag" in its formula is removed. With no formula, that is all.
Public Function XlthermoMarkOutdated(ByVal bookName As String, ByVal sheetName As String, ByVal place As String, ByVal formulaText As String, ByVal tag As String) As String
    Dim area As Range, rule As Object, translator As Name, localText As String, i As Long
    On Error GoTo failed
    Set area = Workbooks(bookName).Worksheets(sheetName).Range(place)
    For i = area.FormatConditions.Count To 1 Step -1
        If Mentions(area.FormatConditions(i), tag) Then area.FormatConditions(i).Delete
    Next i
    If formulaText = "" Then Exit Function
    ' A rule takes its formula in the user's language, into which a name can translate it.
    Set translator = Workbooks(bookName).Names.Add(Name:="xlthermo_rule", RefersTo:=formulaText)
    localText = translator.RefersToLocal
    translator.Delete
    Set rule = area.FormatConditions.Add(xlExpression, , localText)
    XlthermoNoteAddition rule
    rule.Interior.Color = RGB(255, 199, 206)
    rule.NumberFormat = """outdated"";""outdated"""
    Exit Function
failed:
    XlthermoMarkOutdated = XLTHERMO_FAILURE & Err.Description
End Function

' A colour scale, for one, has no formula.
Private Function Mentions(ByVal rule As Object, ByVal tag As String) As Boolean
    On Error Resume Next
    Mentions = (InStr(rule.Formula1, tag) > 0)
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

' Delete a sheet or a rule without Excel's question. False if Excel refuses.
Public Function XlthermoDeleted(ByVal unwanted As Object) As Boolean
    Dim alerts As Boolean
    alerts = Application.DisplayAlerts
    Application.DisplayAlerts = False
    On Error Resume Next
    unwanted.Delete
    XlthermoDeleted = (Err.Number = 0)
    Application.DisplayAlerts = alerts
End Function

' Bring a sheet to the front, and select the cell "place" if one is given.
Public Sub XlthermoShow(ByVal bookName As String, ByVal sheetName As String, ByVal place As String)
    On Error Resume Next
    Workbooks(bookName).Worksheets(sheetName).Visible = xlSheetVisible
    Workbooks(bookName).Worksheets(sheetName).Activate
    If place <> "" Then Application.Goto Workbooks(bookName).Worksheets(sheetName).Range(place)
End Sub
