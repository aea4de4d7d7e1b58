' What dialogs.py asks of the user, and what is remembered of the answers.
Option Explicit
Option Private Module

Private Const TEXT_INPUT As Long = 2
Private Const RANGE_INPUT As Long = 8
Private Const FOLDER_PICKER As Long = 4

Private remembered As Collection

' "text/" and the text, or False for Cancel.
Public Function XlthermoAskText(ByVal question As String, ByVal initial As String) As Variant
    On Error GoTo failed
    XlthermoAskText = Reported(Application.InputBox(Prompt:=question, Title:=XLTHERMO_TITLE, Default:=initial, Type:=TEXT_INPUT))
    Exit Function
failed:
    XlthermoAskText = XLTHERMO_FAILURE & Err.Description
End Function

' "cells/book/sheet/address" for cells that the user points at, or False for Cancel.
' If text will do too, typed text comes as "text/...".
Public Function XlthermoAskCells(ByVal question As String, ByVal initial As String, ByVal orText As Boolean) As Variant
    Dim kinds As Long
    On Error GoTo failed
    kinds = RANGE_INPUT
    If orText Then kinds = kinds + TEXT_INPUT
    ' Passed on at once: assigning the answer would turn a range into its values.
    XlthermoAskCells = Reported(Application.InputBox(Prompt:=question, Title:=XLTHERMO_TITLE, Default:=initial, Type:=kinds))
    Exit Function
failed:
    XlthermoAskCells = XLTHERMO_FAILURE & Err.Description
End Function

' The selected cells, as XlthermoAskCells gives them. Empty text if a chart or a shape is selected.
Public Function XlthermoSelected() As String
    On Error Resume Next
    If TypeName(Selection) = "Range" Then XlthermoSelected = Reported(Selection)
End Function

' The name of the active worksheet; of the first, if a chart's sheet is active.
Public Function XlthermoWorksheet(ByVal bookName As String) As String
    On Error GoTo failed
    If TypeName(Workbooks(bookName).ActiveSheet) = "Worksheet" Then
        XlthermoWorksheet = Workbooks(bookName).ActiveSheet.Name
    Else
        XlthermoWorksheet = Workbooks(bookName).Worksheets(1).Name
    End If
    Exit Function
failed:
    XlthermoWorksheet = XLTHERMO_FAILURE & Err.Description
End Function

Private Function Reported(answer As Variant) As Variant
    Dim area As Range, listed As String
    If IsObject(answer) Then
        For Each area In answer.Areas
            listed = listed & "," & area.Address
        Next area
        Reported = "cells/" & answer.Worksheet.Parent.Name & "/" & answer.Worksheet.Name & "/" & Mid$(listed, 2)
    ElseIf VarType(answer) = vbBoolean Then
        Reported = False
    Else
        Reported = "text/" & answer
    End If
End Function

' Cells as the user would type them: in R1C1 style if that is shown, with the local list separator,
' and with their sheet unless it is the active one. Empty text if they are gone.
Public Function XlthermoAsTyped(ByVal bookName As String, ByVal sheetName As String, ByVal listed As String) As String
    Dim area As Range, prefix As String, spelled As String, separator As String
    On Error GoTo gone
    If sheetName <> ActiveSheet.Name Then prefix = "'" & Replace(sheetName, "'", "''") & "'!"
    For Each area In Workbooks(bookName).Worksheets(sheetName).Range(listed).Areas
        spelled = spelled & separator & prefix & area.AddressLocal(True, True, Application.ReferenceStyle)
        separator = Application.International(xlListSeparator)
    Next area
    XlthermoAsTyped = spelled
gone:
End Function

' Excel's decimal separator, and then its separator of thousands.
Public Function XlthermoSeparators() As String
    XlthermoSeparators = Application.International(xlDecimalSeparator) & Application.International(xlThousandsSeparator)
#If Mac Then
#Else
    If Not Application.UseSystemSeparators Then XlthermoSeparators = Application.DecimalSeparator & Application.ThousandsSeparator
#End If
End Function

' Where to save a file: a full path, or False for Cancel.
Public Function XlthermoAskPath(ByVal initial As String, ByVal kinds As String) As Variant
    XlthermoAskPath = False
    On Error Resume Next
#If Mac Then
    XlthermoAskPath = Application.GetSaveAsFilename(InitialFileName:=Beside() & initial)
#Else
    XlthermoAskPath = Application.GetSaveAsFilename(InitialFileName:=Beside() & initial, FileFilter:=kinds)
#End If
End Function

#If Mac Then
#Else
' A file to read: a full path, or False for Cancel. On a Mac, Python asks.
Public Function XlthermoAskFile(ByVal question As String, ByVal kinds As String) As Variant
    On Error GoTo failed
    XlthermoAskFile = Application.GetOpenFilename(FileFilter:=kinds, Title:=question)
    Exit Function
failed:
    XlthermoAskFile = XLTHERMO_FAILURE & Err.Description
End Function

' A folder's path, or False for Cancel. On a Mac, Python asks.
Public Function XlthermoAskFolder(ByVal question As String) As Variant
    Dim picker As Object
    On Error GoTo failed
    XlthermoAskFolder = False
    Set picker = Application.FileDialog(FOLDER_PICKER)
    picker.Title = question
    picker.InitialFileName = Beside()
    If picker.Show Then XlthermoAskFolder = picker.SelectedItems(1)
    Exit Function
failed:
    XlthermoAskFolder = XLTHERMO_FAILURE & Err.Description
End Function
#End If

' The workbook's folder with a separator after it, unless it is on the web or was never saved.
Private Function Beside() As String
    If ActiveWorkbook.Path <> "" And InStr(ActiveWorkbook.Path, "://") = 0 Then Beside = ActiveWorkbook.Path & Application.PathSeparator
End Function

' Keep a text for as long as Excel runs. On a Mac, Python ends after each button.
Public Sub XlthermoRemember(ByVal key As String, ByVal content As String)
    If remembered Is Nothing Then Set remembered = New Collection
    On Error Resume Next
    remembered.Remove key
    remembered.Add XlthermoWhole(content), key
End Sub

' That text, or False if there is none.
Public Function XlthermoRecall(ByVal key As String) As Variant
    XlthermoRecall = False
    On Error Resume Next
    XlthermoRecall = remembered(key)
End Function
