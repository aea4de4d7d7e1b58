' The add-in's own hidden sheet. It holds all text from outside, since VBA source is not Unicode.
' Columns A and B: a setting and its value. From D on: a function, its category, its description,
' the count of its arguments, and their descriptions.
Option Explicit
Option Private Module

Private Const FUNCTION_COLUMN As Long = 4
Private Const USER_DEFINED As Long = 14

Private attempted As Boolean
Private described As Boolean

Public Function XlthermoSetting(ByVal key As String) As String
    Dim i As Long
    i = 1
    Do While Stored(i, 1) <> ""
        If Stored(i, 1) = key Then XlthermoSetting = Stored(i, 2)
        i = i + 1
    Loop
End Function

' Fill the function wizard, once a workbook is visible: Excel refuses before. True if that is done.
' A Mac has no functions to describe, and would not compile the call that describes their arguments.
Public Function XlthermoDescribe() As Boolean
#If Mac Then
#Else
    If Not attempted And Not (ActiveWorkbook Is Nothing) Then
        attempted = True
        described = AllRegistered()
        If Not described Then described = RegisteredWhileShown()
        ThisWorkbook.Saved = True
    End If
#End If
    XlthermoDescribe = described
End Function

#If Mac Then
#Else
' Excel may still say "Cannot edit a macro on a hidden workbook", and mean the add-in.
Private Function RegisteredWhileShown() As Boolean
    Dim previous As Workbook, updating As Boolean
    Set previous = ActiveWorkbook
    updating = Application.ScreenUpdating
    On Error Resume Next
    Application.ScreenUpdating = False
    ThisWorkbook.IsAddin = False
    RegisteredWhileShown = AllRegistered()
    ThisWorkbook.IsAddin = True
    previous.Activate
    Application.ScreenUpdating = updating
End Function

' Excel's room for categories is limited, so a function may have to go under User Defined.
Private Function AllRegistered() As Boolean
    Dim i As Long
    i = 1
    Do While Stored(i, FUNCTION_COLUMN) <> ""
        If Not Registered(i, Stored(i, FUNCTION_COLUMN + 1)) Then
            If Not Registered(i, USER_DEFINED) Then Exit Function
        End If
        i = i + 1
    Loop
    AllRegistered = True
End Function

Private Function Registered(ByVal i As Long, ByVal heading As Variant) As Boolean
    Dim macroName As String, summary As String, texts() As String, total As Long, j As Long
    On Error GoTo refused
    macroName = "'" & ThisWorkbook.Name & "'!" & Stored(i, FUNCTION_COLUMN)
    summary = Stored(i, FUNCTION_COLUMN + 2)
    total = CLng(Stored(i, FUNCTION_COLUMN + 3))
    If total = 0 Then
        Application.MacroOptions Macro:=macroName, Description:=summary, Category:=heading
    Else
        ReDim texts(1 To total)
        For j = 1 To total
            texts(j) = Stored(i, FUNCTION_COLUMN + 3 + j)
        Next j
        Application.MacroOptions Macro:=macroName, Description:=summary, Category:=heading, ArgumentDescriptions:=texts
    End If
    Registered = True
refused:
End Function
#End If

Private Function Stored(ByVal i As Long, ByVal j As Long) As String
    Stored = CStr(ThisWorkbook.Worksheets(1).Cells(i, j).Value2)
End Function
