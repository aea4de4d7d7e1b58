' From a button, or an opened workbook, to its action in actions.py.
Option Explicit
Option Private Module

Public Const XLTHERMO_ERROR As Long = 1000
Public Const XLTHERMO_TITLE As String = "xlthermo"
' An error in a macro that Python runs would stop in VBA's debugger, so it is returned as text
' that starts so. dialogs.py has the same.
Public Const XLTHERMO_FAILURE As String = "xlthermo failure: "
Private Const IN_PIECES As String = "xlthermo: sent in pieces"
Private Const ADDIN_NAME As String = "xlthermo.xlam"

Private pending As Collection
Private pieces As String

Public Sub XlthermoClick(control As IRibbonControl)
    On Error GoTo failed
    If ActiveWorkbook Is Nothing Then Workbooks.Add
    XlthermoWithdrawUndo
    XlthermoDispatch control.Tag, ActiveWorkbook
    XlthermoOfferUndo
    Exit Sub
failed:
    XlthermoComplain Err.Description
End Sub

' From a Mac, a long argument is sent ahead in pieces, and IN_PIECES stands in its place.
Public Sub XlthermoAddPiece(ByVal piece As String, ByVal isFirst As Boolean)
    If isFirst Then pieces = ""
    pieces = pieces & piece
End Sub

Public Function XlthermoWhole(ByVal given As String) As String
    If given = IN_PIECES Then XlthermoWhole = pieces Else XlthermoWhole = given
End Function

' A generated workbook calls the functions by bare names. Excel may not have finished opening it
' (it may be leaving Protected View), so it is rebound a moment later.
Public Sub XlthermoNotice(ByVal book As Workbook)
#If Mac Then
#Else
    If Not IsMarked(book) Then Exit Sub
    If pending Is Nothing Then Set pending = New Collection
    pending.Add book.Name
    Application.OnTime Now, "'" & ThisWorkbook.Name & "'!XlthermoRebindPending"
#End If
End Sub

Public Sub XlthermoRebindPending()
    Dim bookName As String
    If pending Is Nothing Then Exit Sub
    Do While pending.Count > 0
        bookName = pending(1)
        pending.Remove 1
        Rebind bookName
    Loop
End Sub

Private Sub Rebind(ByVal bookName As String)
    Dim book As Workbook, wasSaved As Boolean
    On Error Resume Next
    Set book = Workbooks(bookName)
    On Error GoTo failed
    If book Is Nothing Then Exit Sub
    If XlthermoIsLinked(book) Then Exit Sub
    wasSaved = book.Saved
    XlthermoDispatch "rebind", book
    book.Saved = wasSaved
    Exit Sub
failed:
    XlthermoComplain Err.Description
End Sub

Private Function IsMarked(ByVal book As Workbook) As Boolean
    On Error Resume Next
    IsMarked = (book.CustomDocumentProperties("xlthermo.addin").Name <> "")
End Function

Public Sub XlthermoDispatch(ByVal request As String, ByVal book As Workbook)
    Dim reason As String, alerts As Boolean
    If LCase$(ThisWorkbook.Name) <> ADDIN_NAME Then Err.Raise XLTHERMO_ERROR, , "The add-in's file must be named " & ADDIN_NAME & "."
#If Mac Then
    reason = AppleScriptTask("xlthermo.applescript", "RunAction", request)
#Else
    ' Otherwise Excel interrupts a long action with "waiting for another application".
    alerts = Application.DisplayAlerts
    Application.DisplayAlerts = False
    ' Python watches Esc itself. Excel undoes this when the macro ends.
    Application.EnableCancelKey = xlDisabled
    On Error Resume Next
    XlthermoPerform request, book
    If Err.Number <> 0 Then reason = Err.Description & " "
    On Error GoTo 0
    XlthermoRecover
    Application.DisplayAlerts = alerts
    If reason <> "" Then Err.Raise XLTHERMO_ERROR, , reason
#End If
End Sub

' After a calculation, in which no message could be shown.
Public Sub XlthermoTellStartFailure()
#If Mac Then
#Else
    Dim reason As String
    reason = XlthermoStartFailure()
    If reason <> "" Then XlthermoComplain "its functions show #N/A. " & reason
#End If
End Sub

' xlwings' DLL puts the last line of a traceback first. If it cannot start Python, it gives
' Windows' reason in a later line.
Public Sub XlthermoComplain(ByVal reason As String)
    Dim parts As Variant, i As Long, said As String
    parts = Split(Replace(reason, vbCr, vbLf) & vbLf, vbLf)
    said = Trim$(parts(0))
    For i = 1 To UBound(parts)
        If parts(i) Like "Error message:*" Then
            said = said & " " & Trim$(Mid$(parts(i), Len("Error message:") + 1)) & vbNewLine & vbNewLine & _
                "If access is denied, a rule of Microsoft Defender probably keeps Office from starting programs. " & _
                "The functions also exist as LAMBDAs, which need no Python. For a copy of a workbook that has them, " & _
                "run in a terminal: xlthermo share BOOK.xlsx -o COPY.xlsx, or xlthermo lambdas --into BOOK.xlsx -o COPY.xlsx"
        End If
    Next i
    MsgBox "xlthermo could not run: " & said & vbNewLine & vbNewLine & _
        "For the cure, run this in a terminal: xlthermo addin doctor", vbExclamation, XLTHERMO_TITLE
End Sub
