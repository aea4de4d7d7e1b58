' A workbook's formulas and links. Only text and numbers cross to Python, so the calls are the
' same on macOS.
Option Explicit
Option Private Module

' Calculate the active cell's formula again, and give
' "address/error number or 0/row/column/rows/columns/formula", where the four numbers place the
' cell in the block that the formula fills. Empty text if no cell is active.
Public Function XlthermoInspect() As String
    Dim cell As Range, block As Range, errorNumber As Long, formulaText As String, place As String
    On Error GoTo failed
    If TypeName(ActiveSheet) <> "Worksheet" Then Exit Function
    Set cell = ActiveCell
    Set block = BlockOf(cell)
    If block.Cells(1, 1).HasFormula Then
        formulaText = block.Cells(1, 1).Formula
#If Mac Then
#Else
        block.Calculate
#End If
    End If
    If IsError(cell.Value2) Then errorNumber = CLng(cell.Value2)
    place = cell.Address(False, False)
    If Application.ReferenceStyle = xlR1C1 Then place = cell.AddressLocal(True, True, xlR1C1)
    XlthermoInspect = place & "/" & errorNumber & "/" & (cell.Row - block.Row) & "/" & _
        (cell.Column - block.Column) & "/" & block.Rows.Count & "/" & block.Columns.Count & "/" & formulaText
    Exit Function
failed:
    XlthermoInspect = XLTHERMO_FAILURE & Err.Description
End Function

' As Object, since Excel 2016 and 2019 would not compile the members that came with spilling.
Private Function BlockOf(ByVal cell As Object) As Range
    Set BlockOf = cell
    If IsLegacyArray(cell) Then
        Set BlockOf = cell.CurrentArray
    ElseIf Spills(cell) Then
        Set BlockOf = cell.SpillParent.SpillingToRange
    End If
End Function

Private Function Spills(ByVal cell As Object) As Boolean
    On Error Resume Next
    Spills = cell.HasSpill
End Function

Private Function IsLegacyArray(ByVal cell As Object) As Boolean
    IsLegacyArray = cell.HasArray And Not Spills(cell)
End Function

' Formula2 where there is one: writing Formula would stop a formula from spilling.
Private Function HasFormula2(ByVal cell As Object) As Boolean
    On Error Resume Next
    HasFormula2 = (VarType(cell.Formula2) = vbString)
End Function

' A cell's formula. Empty text for a constant, or for any but the first cell of an array.
Public Function XlthermoFormula(ByVal bookName As String, ByVal sheetName As String, ByVal i As Long, ByVal j As Long) As String
    On Error GoTo failed
    XlthermoFormula = XlthermoFormulaOf(Workbooks(bookName).Worksheets(sheetName).Cells(i, j))
    Exit Function
failed:
    XlthermoFormula = XLTHERMO_FAILURE & Err.Description
End Function

Public Function XlthermoFormulaOf(ByVal cell As Object) As String
    Dim block As Range
    If Not cell.HasFormula Then Exit Function
    Set block = BlockOf(cell)
    If block.Row <> cell.Row Or block.Column <> cell.Column Then Exit Function
    If HasFormula2(cell) And Not IsLegacyArray(cell) Then
        XlthermoFormulaOf = cell.Formula2
    Else
        XlthermoFormulaOf = cell.Formula
    End If
End Function

' Enter a formula, with a note in the journal. False if Excel refuses.
Public Function XlthermoEnter(ByVal bookName As String, ByVal sheetName As String, ByVal i As Long, ByVal j As Long, ByVal formulaText As String) As Boolean
    Dim cell As Range
    On Error GoTo refused
    formulaText = XlthermoWhole(formulaText)
    Set cell = Workbooks(bookName).Worksheets(sheetName).Cells(i, j)
    XlthermoNoteCell cell
    XlthermoEnterIn cell, formulaText
    XlthermoEnter = True
refused:
End Function

' Enter a formula as the kind that the cell holds now.
Public Sub XlthermoEnterIn(ByVal cell As Object, ByVal formulaText As String)
    If IsLegacyArray(cell) Then
        cell.CurrentArray.FormulaArray = formulaText
    ElseIf HasFormula2(cell) Then
        cell.Formula2 = formulaText
    Else
        cell.Formula = formulaText
    End If
End Sub

' Replace a part of an array formula, which may be longer than FormulaArray takes.
' False if the cell holds none, or if Excel refuses.
Public Function XlthermoReplaceIn(ByVal bookName As String, ByVal sheetName As String, ByVal i As Long, ByVal j As Long, ByVal oldPart As String, ByVal newPart As String) As Boolean
    Dim cell As Object
    On Error GoTo refused
    Set cell = Workbooks(bookName).Worksheets(sheetName).Cells(i, j)
    If cell.Worksheet.ProtectContents Or Not IsLegacyArray(cell) Then Exit Function
    cell.CurrentArray.Replace oldPart, newPart, xlPart
    XlthermoReplaceIn = True
refused:
End Function

' Point links to another copy of the add-in at this one. That reaches names, charts and rules too.
Public Function XlthermoRelink(ByVal bookName As String) As Boolean
    Dim book As Workbook, linked As Variant
    On Error GoTo refused
    Set book = Workbooks(bookName)
    For Each linked In LinksOf(book)
        If IsAnyCopy(linked) And Not IsThisCopy(linked) Then book.ChangeLink linked, ThisWorkbook.FullName, xlLinkTypeExcelLinks
    Next linked
    XlthermoRelink = True
refused:
End Function

Public Function XlthermoIsLinked(ByVal book As Workbook) As Boolean
    Dim linked As Variant
    For Each linked In LinksOf(book)
        If IsThisCopy(linked) Then XlthermoIsLinked = True
    Next linked
End Function

Private Function LinksOf(ByVal book As Workbook) As Variant
    Dim found As Variant
    found = book.LinkSources(xlExcelLinks)
    If IsArray(found) Then LinksOf = found Else LinksOf = Array()
End Function

Private Function IsAnyCopy(ByVal fullPath As String) As Boolean
    IsAnyCopy = (LCase$("/" & fullPath) Like "*[\/:]xlthermo.xlam")
End Function

Private Function IsThisCopy(ByVal fullPath As String) As Boolean
    IsThisCopy = (LCase$(fullPath) = LCase$(ThisWorkbook.FullName))
End Function
