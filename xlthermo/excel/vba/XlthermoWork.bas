' Excel's settings while Python works, and a journal of what Python changes.
' Both are kept here, so that all can be put back even if Python dies. See work.py.
Option Explicit
Option Private Module

Private isHeld As Boolean
Private wasCalculation As Long
Private wasStyle As Long
Private wasUpdating As Boolean
Private hadEvents As Boolean

' A sheet that is replaced waits under this name and a number until the change is kept.
Private Const RETIRED As String = "xlthermo_old_"

' The journal. In each list the newest entry comes last.
Private oldCells As Collection
Private oldNames As Collection
Private oldSheets As Collection
Private additions As Collection
Private isUnfinished As Boolean
Private undoLabel As String

' Stop calculating, drawing and raising events. Take references in A1 style, which Evaluate and
' rules otherwise would not while R1C1 is shown.
Public Function XlthermoHold() As String
    On Error GoTo failed
    If Not isHeld Then
        wasCalculation = Application.Calculation
        wasStyle = Application.ReferenceStyle
        wasUpdating = Application.ScreenUpdating
        hadEvents = Application.EnableEvents
        isHeld = True
    End If
    Application.ScreenUpdating = False
    Application.EnableEvents = False
    Application.Calculation = xlCalculationManual
    Application.ReferenceStyle = xlA1
    Exit Function
failed:
    XlthermoHold = XLTHERMO_FAILURE & Err.Description
End Function

' Each setting is put back, even if putting back another one fails.
Public Sub XlthermoRelease()
    If Not isHeld Then Exit Sub
    isHeld = False
    On Error Resume Next
    Application.ReferenceStyle = wasStyle
    Application.Calculation = wasCalculation
    Application.EnableEvents = hadEvents
    Application.ScreenUpdating = wasUpdating
    Application.StatusBar = False
End Sub

' From Python on a Mac, Excel's own command would time out after a minute.
Public Function XlthermoCalculate() As String
    On Error GoTo failed
    Application.Calculate
    Exit Function
failed:
    XlthermoCalculate = XLTHERMO_FAILURE & Err.Description
End Function

' After Python has ended, in whatever way.
Public Sub XlthermoRecover()
    If isUnfinished Then XlthermoAbandon
    XlthermoRelease
End Sub

' Start a new journal.
Public Sub XlthermoBegin()
    Forget
    isUnfinished = True
End Sub

' Keep the changes, and name them in Excel's Undo, unless a sheet is thereby gone for good.
Public Sub XlthermoCommit(ByVal label As String)
    Dim entry As Variant, isDeleted As Boolean
    If Not isUnfinished Then Exit Sub
    isUnfinished = False
    undoLabel = label
    For Each entry In oldSheets
        XlthermoRepointCharts entry(0), entry(1)
        isDeleted = XlthermoDeleted(entry(0))
    Next entry
    If label = "" Or oldSheets.Count > 0 Then Forget
    XlthermoOfferUndo
End Sub

' Excel wants this to be the last thing that a macro does, so the button's macro repeats it.
Public Sub XlthermoOfferUndo()
    On Error Resume Next
    If undoLabel <> "" Then Application.OnUndo "Undo " & undoLabel, "'" & ThisWorkbook.Name & "'!XlthermoAbandon"
End Sub

' A button that changes nothing must not offer the Undo of an earlier one.
Public Sub XlthermoWithdrawUndo()
    undoLabel = ""
End Sub

' Take back all that the journal has, and close it. Excel's Undo runs this too.
Public Sub XlthermoAbandon()
    Dim refused As Long
    refused = RollBack()
    Forget
    If refused > 0 Then MsgBox "Excel refused to take back " & refused & " of the changes. Is a sheet protected?", vbExclamation, XLTHERMO_TITLE
End Sub

Private Sub Forget()
    Set oldCells = New Collection
    Set oldNames = New Collection
    Set oldSheets = New Collection
    Set additions = New Collection
    isUnfinished = False
    undoLabel = ""
End Sub

' Call this before cells change. It gives the mark with which XlthermoRestoreCells puts them back.
Public Function XlthermoNoteCells(ByVal bookName As String, ByVal sheetName As String, ByVal place As String) As Variant
    Dim cell As Range
    On Error GoTo failed
    XlthermoNoteCells = oldCells.Count
    For Each cell In Workbooks(bookName).Worksheets(sheetName).Range(place).Cells
        XlthermoNoteCell cell
    Next cell
    Exit Function
failed:
    XlthermoNoteCells = XLTHERMO_FAILURE & Err.Description
End Function

Public Sub XlthermoNoteCell(ByVal cell As Range)
    If isUnfinished Then oldCells.Add Array(cell, XlthermoFormulaOf(cell), cell.Value2)
End Sub

Public Sub XlthermoNoteName(ByVal book As Workbook, ByVal title As String)
    Dim defined As Name
    If Not isUnfinished Then Exit Sub
    Set defined = XlthermoNameIn(book, title)
    If defined Is Nothing Then
        oldNames.Add Array(book, title, "", False, "")
    Else
        oldNames.Add Array(book, title, defined.RefersTo, Not defined.Visible, defined.Comment)
    End If
End Sub

' Call this after a sheet or a rule is added.
Public Sub XlthermoNoteAddition(ByVal added As Object)
    additions.Add added
End Sub

' Take a sheet out of sight and free its title. It is deleted when the change is kept.
Public Sub XlthermoRetire(ByVal older As Object)
    oldSheets.Add Array(older, older.Name, older.Visible)
    older.Name = RETIRED & oldSheets.Count
    older.Visible = xlSheetHidden
End Sub

' Put back the cells that were noted from "mark" on, and give the count of those that Excel refused.
Public Function XlthermoRestoreCells(ByVal mark As Long) As Long
    Dim i As Long, refused As Long
    For i = oldCells.Count To mark + 1 Step -1
        If Not CellRestored(oldCells(i)) Then refused = refused + 1
    Next i
    XlthermoRestoreCells = refused
End Function

' Put back all that the journal has, and give the count of what Excel refused. Names go before
' cells, since a formula is bound to its names when it is entered.
Private Function RollBack() As Long
    Dim i As Long, refused As Long, wasHeld As Boolean, ignored As String
    If oldCells Is Nothing Then Exit Function
    If oldCells.Count + oldNames.Count + oldSheets.Count + additions.Count = 0 Then Exit Function
    wasHeld = isHeld
    ignored = XlthermoHold()
    For i = oldNames.Count To 1 Step -1
        If Not NameRestored(oldNames(i)) Then refused = refused + 1
    Next i
    refused = refused + XlthermoRestoreCells(0)
    For i = additions.Count To 1 Step -1
        If Not XlthermoDeleted(additions(i)) Then refused = refused + 1
    Next i
    For i = oldSheets.Count To 1 Step -1
        If Not SheetRestored(oldSheets(i)) Then refused = refused + 1
    Next i
    ignored = XlthermoCalculate()
    If Not wasHeld Then XlthermoRelease
    RollBack = refused
End Function

Private Function SheetRestored(entry As Variant) As Boolean
    Dim older As Object
    Set older = entry(0)
    On Error GoTo refused
    older.Visible = entry(2)
    older.Name = entry(1)
    SheetRestored = True
refused:
End Function

Private Function NameRestored(entry As Variant) As Boolean
    On Error GoTo refused
    XlthermoSetName entry(0), entry(1), entry(2), entry(3), entry(4)
    NameRestored = True
refused:
End Function

' The apostrophe keeps text from being read as a number or a formula.
Private Function CellRestored(entry As Variant) As Boolean
    Dim cell As Range
    Set cell = entry(0)
    On Error GoTo refused
    If entry(1) <> "" Then
        XlthermoEnterIn cell, entry(1)
    ElseIf VarType(entry(2)) = vbString Then
        cell.Value2 = "'" & entry(2)
    ElseIf Not (IsEmpty(entry(2)) And IsEmpty(cell.Value2)) Then
        cell.Value2 = entry(2)
    End If
    CellRestored = True
refused:
End Function
