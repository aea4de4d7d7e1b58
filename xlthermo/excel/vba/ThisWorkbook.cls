' Excel's events. No error of theirs interrupts the user.
Option Explicit

Private WithEvents host As Application

Private Sub Workbook_Open()
    Dim book As Workbook
    On Error Resume Next
    Set host = Application
    XlthermoDescribe
    For Each book In Application.Workbooks
        XlthermoNotice book
    Next book
End Sub

Private Sub host_WorkbookOpen(ByVal Wb As Workbook)
    On Error Resume Next
    XlthermoNotice Wb
End Sub

Private Sub host_SheetCalculate(ByVal Sh As Object)
    On Error Resume Next
    XlthermoTellStartFailure
End Sub

Private Sub host_WorkbookActivate(ByVal Wb As Workbook)
    On Error Resume Next
    XlthermoDescribe
End Sub
