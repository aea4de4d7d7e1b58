' Defined names: LAMBDAs, Solver's model and those of a study's sheet.
Option Explicit
Option Private Module

Public Function XlthermoHasLambda() As Boolean
    On Error Resume Next
    XlthermoHasLambda = Not IsError(Application.Evaluate("LAMBDA(x,x+1)(1)"))
End Function

' Whether a workbook's LAMBDA is called, and not the add-in's function of the same name. No
' document says which, so it is tried in a workbook of its own.
Public Function XlthermoLambdaWins() As Boolean
    Dim previous As Workbook, scratch As Workbook, cell As Range
    On Error Resume Next
    Set previous = ActiveWorkbook
    Set scratch = Workbooks.Add
    scratch.Names.Add Name:="STEAM_TSAT", RefersTo:="=LAMBDA(pressure,-pressure)"
    Set cell = scratch.Worksheets(1).Range("A1")
    XlthermoEnterIn cell, "=STEAM_TSAT(1)"
    cell.Calculate
    XlthermoLambdaWins = (cell.Value2 = -1)
    scratch.Close False
    previous.Activate
End Function

' Whether the active workbook has a LAMBDA of this name.
Public Function XlthermoIsDefined(ByVal title As String) As Boolean
    On Error Resume Next
    XlthermoIsDefined = (InStr(ActiveWorkbook.Names(title).RefersTo, "LAMBDA(") > 0)
End Function

' Define a name, or with no formula delete it. A sheet's own name is given as "Sheet1!name".
' Gives Excel's reason if it refuses.
Public Function XlthermoDefine(ByVal bookName As String, ByVal title As String, ByVal formulaText As String, ByVal isHidden As Boolean, ByVal remark As String) As String
    On Error GoTo refused
    formulaText = XlthermoWhole(formulaText)
    XlthermoNoteName Workbooks(bookName), title
    XlthermoSetName Workbooks(bookName), title, formulaText, isHidden, remark
    Exit Function
refused:
    XlthermoDefine = "error " & Err.Number & ", " & Err.Description
End Function

Public Sub XlthermoSetName(ByVal book As Workbook, ByVal title As String, ByVal formulaText As String, ByVal isHidden As Boolean, ByVal remark As String)
    Dim defined As Name
    If formulaText = "" Then
        Set defined = XlthermoNameIn(book, title)
        If Not defined Is Nothing Then defined.Delete
    Else
        Set defined = book.Names.Add(Name:=title, RefersTo:=formulaText, Visible:=Not isHidden)
        If defined.Comment <> remark Then defined.Comment = remark
    End If
End Sub

' Nothing if there is none. Asked for a name of the workbook, Excel would rather give the active
' sheet's own, which is another.
Public Function XlthermoNameIn(ByVal book As Workbook, ByVal title As String) As Name
    Dim found As Name
    On Error GoTo absent
    Set found = book.Names(title)
    If (InStr(found.Name, "!") > 0) = (InStr(title, "!") > 0) Then Set XlthermoNameIn = found
absent:
End Function
