' The one Python process behind the add-in on Windows, started through xlwings' DLL.
' This stands in for xlwings' own module, which takes its settings from the active workbook.
Option Explicit
Option Private Module

#If Mac Then
#Else
    Private Declare PtrSafe Function LoadLibraryW Lib "kernel32" (ByVal fileName As LongPtr) As LongPtr
    Private Declare PtrSafe Function GetCurrentDirectoryW Lib "kernel32" (ByVal bufferLength As Long, ByVal buffer As LongPtr) As Long
    Private Declare PtrSafe Function SetCurrentDirectoryW Lib "kernel32" (ByVal folder As LongPtr) As Long
    Private Declare PtrSafe Function GetEnvironmentStringsW Lib "kernel32" () As LongPtr
    Private Declare PtrSafe Function FreeEnvironmentStringsW Lib "kernel32" (ByVal block As LongPtr) As Long
    Private Declare PtrSafe Function SetEnvironmentVariableW Lib "kernel32" (ByVal variable As LongPtr, ByVal content As LongPtr) As Long
    Private Declare PtrSafe Function lstrlenW Lib "kernel32" (ByVal source As LongPtr) As Long
    Private Declare PtrSafe Function lstrcpyW Lib "kernel32" (ByVal buffer As LongPtr, ByVal source As LongPtr) As LongPtr
    #If Win64 Then
        Private Declare PtrSafe Function XLPyDLLActivateAuto Lib "xlwings64-XLWINGS_VERSION.dll" (ByRef outcome As Variant, ByVal commandLine As String, ByVal mode As Long) As Long
        Private Const DLL_NAME As String = "xlwings64-XLWINGS_VERSION.dll"
    #Else
        Private Declare PtrSafe Function XLPyDLLActivateAuto Lib "xlwings32-XLWINGS_VERSION.dll" (ByRef outcome As Variant, ByVal commandLine As String, ByVal mode As Long) As Long
        Private Const DLL_NAME As String = "xlwings32-XLWINGS_VERSION.dll"
    #End If

Private Const UDF_MODULE As String = "xlthermo.excel.udf"
Private Const CARRIER As String = "XLTHERMO_ENVIRONMENT"
Private Const START_IF_NEEDED As Long = 1
Private Const RETRY_SECONDS As Long = 30
Private Const LONGEST_PATH As Long = 32767

Private server As Object
Private retryAfter As Date
Private attempts As Long
Private startFailure As String

' A function's result. A server that has died is started again, once.
Public Function XlthermoEvaluate(ByVal functionName As String, values As Variant) As Variant
    If Not server Is Nothing Then
        On Error GoTo lost
        XlthermoEvaluate = server.CallUDF(UDF_MODULE, "evaluate", Array(functionName, values))
        Exit Function
    End If
restart:
    On Error GoTo 0
    ' Otherwise each of a thousand cells would wait for its own failed start.
    If Now < retryAfter Then Err.Raise XLTHERMO_ERROR, , "Python did not start."
    On Error GoTo failed
    Connect
    On Error GoTo 0
    XlthermoEvaluate = server.CallUDF(UDF_MODULE, "evaluate", Array(functionName, values))
    Exit Function
lost:
    Resume restart
failed:
    If retryAfter = 0 Then startFailure = Err.Description & " "
    retryAfter = DateAdd("s", RETRY_SECONDS, Now)
    Err.Raise XLTHERMO_ERROR, , "Python did not start."
End Function

' Why Python did not start for a cell, which can show only #N/A. It is given once.
Public Function XlthermoStartFailure() As String
    XlthermoStartFailure = startFailure
    startFailure = ""
End Function

' Run a ribbon action in Python, where Book.caller() is then this book.
Public Sub XlthermoPerform(ByVal request As String, ByVal book As Workbook)
    Dim link As Object
    Connect
    Set link = server
    link.SetAttr link.Module("xlwings._xlwindows"), "BOOK_CALLER", book
    link.CallUDF UDF_MODULE, "click", Array(request)
    link.SetAttr link.Module("xlwings._xlwindows"), "BOOK_CALLER", Empty
End Sub

Private Sub Connect()
    If Answers() Then Exit Sub
    Set server = Nothing
    Set server = XLPy()
End Sub

Private Function Answers() As Boolean
    If server Is Nothing Then Exit Function
    On Error Resume Next
    Answers = server.Bool(True)
    Err.Clear
End Function

' A new server. The DLL takes its command as ANSI text, so the command names the interpreter
' relative to the current folder, which is set in Unicode. Python so never starts in a workbook's.
Private Function XLPy() As Object
    Dim folder As String, previous As String, commandLine As String
    Dim variable As String, content As String
    Dim outcome As Variant, status As Long

    folder = XlthermoSetting("folder")
    commandLine = XlthermoSetting("command")
    ' The DLL keeps one COM class for each command, and a dead server may still hold that class.
    If attempts > 0 Then commandLine = commandLine & " " & attempts
    attempts = attempts + 1
    If Not LoadedFrom(XlthermoSetting("dll_folder")) Then
        If Not LoadedFrom(folder) Then
            If Not LoadedFrom(folder & "\..") Then Err.Raise XLTHERMO_ERROR, , DLL_NAME & " is missing."
        End If
    End If

    previous = String$(LONGEST_PATH, vbNullChar)
    status = GetCurrentDirectoryW(LONGEST_PATH, StrPtr(previous))
    previous = Left$(previous, status)
    If SetCurrentDirectoryW(StrPtr(folder)) = 0 Then Err.Raise XLTHERMO_ERROR, , "Python is no longer in " & folder & "."
    On Error Resume Next
    variable = CARRIER
    content = Carried()
    status = SetEnvironmentVariableW(StrPtr(variable), StrPtr(content))
    Err.Clear
    status = XLPyDLLActivateAuto(outcome, commandLine, START_IF_NEEDED)
    If Err.Number <> 0 Then outcome = Err.Description
    On Error GoTo 0
    status = SetEnvironmentVariableW(StrPtr(variable), 0)
    status = SetCurrentDirectoryW(StrPtr(previous))

    If Not IsObject(outcome) Then Err.Raise XLTHERMO_ERROR, , CStr(outcome)
    Set XLPy = outcome
End Function

' The variables that the DLL would garble, in ASCII. environment.py reads them.
Private Function Carried() As String
    Dim block As LongPtr, place As LongPtr, entry As String, found As String
    block = GetEnvironmentStringsW()
    place = block
    Do While lstrlenW(place) > 0
        entry = String$(lstrlenW(place), vbNullChar)
        lstrcpyW StrPtr(entry), place
        If entry Like "*[! -~]*" Then found = found & InAscii(entry) & "%0000"
        place = place + 2 * (Len(entry) + 1)
    Loop
    FreeEnvironmentStringsW block
    Carried = found
End Function

Private Function InAscii(ByVal entry As String) As String
    Dim i As Long, letter As String, spelled As String
    For i = 1 To Len(entry)
        letter = Mid$(entry, i, 1)
        If letter = "%" Or letter Like "[! -~]" Then letter = "%" & Right$("000" & Hex$(AscW(letter)), 4)
        spelled = spelled & letter
    Next i
    InAscii = spelled
End Function

Private Function LoadedFrom(ByVal folder As String) As Boolean
    Dim fullPath As String
    If folder = "" Then Exit Function
    fullPath = folder & "\" & DLL_NAME
    LoadedFrom = (LoadLibraryW(StrPtr(fullPath)) <> 0)
End Function
#End If
