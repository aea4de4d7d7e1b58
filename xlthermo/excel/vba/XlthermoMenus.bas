' The ribbon's controls that need no Python: Insert function, and the list of languages.
Option Explicit
Option Private Module

' The ids of the list's items start so, and end in a language's code. ribbon.py has the same.
Private Const LANGUAGE_ID As String = "xlthermo_language_"

' Start the function that the control names in the active cell, and show its arguments' dialog.
Public Sub XlthermoInsert(control As IRibbonControl)
    Dim cell As Range
    On Error GoTo failed
    If ActiveWorkbook Is Nothing Then Workbooks.Add
    If TypeName(Selection) <> "Range" Then
        MsgBox "Select the cell for the function first.", vbInformation, XLTHERMO_TITLE
        Exit Sub
    End If
    Set cell = ActiveCell
    If cell.Locked And cell.Worksheet.ProtectContents Then
        MsgBox "This cell is locked, and its sheet is protected.", vbExclamation, XLTHERMO_TITLE
        Exit Sub
    End If
    If Not IsAtHand(control.Tag) Then
        XlthermoDispatch "lambdas " & control.Tag, ActiveWorkbook
        Exit Sub
    End If
    XlthermoBegin
    On Error GoTo refused
    XlthermoNoteCell cell
    XlthermoEnterIn cell, "=" & control.Tag & "()"
    If Application.Dialogs(xlDialogFunctionWizard).Show Then
        XlthermoCommit "Insert function"
    Else
        XlthermoAbandon
    End If
    Exit Sub
refused:
    MsgBox "Excel refused: " & Err.Description, vbExclamation, XLTHERMO_TITLE
    XlthermoRecover
    Exit Sub
failed:
    XlthermoComplain Err.Description
End Sub

' Whether a cell of the active workbook can call the function: as a LAMBDA, or in the add-in.
Private Function IsAtHand(ByVal title As String) As Boolean
    IsAtHand = XlthermoIsDefined(title)
#If Mac Then
#Else
    If InStr(" " & XlthermoSetting("lambdas_only") & " ", " " & title & " ") = 0 Then IsAtHand = True
#End If
End Function

' The language of new assignments, which Office keeps for this user.
Public Function XlthermoLanguage() As String
    XlthermoLanguage = "en"
    On Error Resume Next
    XlthermoLanguage = GetSetting(XLTHERMO_TITLE, "Assignments", "Language", "en")
End Function

Public Sub XlthermoShownLanguage(control As IRibbonControl, ByRef itemId As Variant)
    itemId = LANGUAGE_ID & XlthermoLanguage()
End Sub

Public Sub XlthermoChooseLanguage(control As IRibbonControl, itemId As String, itemIndex As Integer)
    On Error Resume Next
    SaveSetting XLTHERMO_TITLE, "Assignments", "Language", Mid$(itemId, Len(LANGUAGE_ID) + 1)
End Sub
