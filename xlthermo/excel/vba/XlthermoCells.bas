' What every worksheet function does: ranges to values, one call to Python, numbers to errors.
Option Explicit
Option Private Module

' Sent in place of a range that cannot be read. bridge.py has the same numbers.
Private Const SEVERAL_AREAS As Long = 3001
Private Const TOO_MANY_CELLS As Long = 3002
Private Const MOST_CELLS As Long = 1048576

#If Mac Then
#Else
Public Function XlthermoCall(ByVal functionName As String, args As Variant) As Variant
    Dim values As Variant
    values = ValuesOf(args)
    On Error GoTo unavailable
    XlthermoCall = WithErrors(XlthermoEvaluate(functionName, values))
    Exit Function
unavailable:
    XlthermoCall = CVErr(xlErrNA)
End Function
#End If

' Ranges that run to the sheet's edge, such as A:A, all end with the last filled cell of any.
Private Function ValuesOf(args As Variant) As Variant
    Dim values() As Variant, i As Long, rowCount As Long, columnCount As Long
    If UBound(args) < 0 Then
        ValuesOf = args
        Exit Function
    End If

    ' Cut to one cell, a range would be repeated along the others.
    rowCount = 2
    columnCount = 2
    For i = 0 To UBound(args)
        If IsObject(args(i)) Then Measure args(i), rowCount, columnCount
    Next i

    ReDim values(0 To UBound(args))
    For i = 0 To UBound(args)
        If IsObject(args(i)) Then
            values(i) = Contents(args(i), rowCount, columnCount)
        Else
            values(i) = args(i)
        End If
    Next i
    ValuesOf = values
End Function

Private Sub Measure(ByVal area As Range, ByRef rowCount As Long, ByRef columnCount As Long)
    If area.CountLarge = 1 Or area.Areas.Count > 1 Then Exit Sub
    If ReachesBottom(area) Then rowCount = Filled(area, True, rowCount)
    If ReachesRight(area) Then columnCount = Filled(area, False, columnCount)
End Sub

' The count of rows (or columns) up to the last filled one, and at least "least". By bisection,
' since End(xlUp) and Find skip filtered rows.
Private Function Filled(ByVal area As Range, ByVal down As Boolean, ByVal least As Long) As Long
    Dim high As Long, middle As Long, rest As Range
    If down Then high = area.Rows.Count Else high = area.Columns.Count
    Do While least < high
        middle = (least + high) \ 2
        If down Then
            Set rest = area.Cells(middle + 1, 1).Resize(high - middle, area.Columns.Count)
        Else
            Set rest = area.Cells(1, middle + 1).Resize(area.Rows.Count, high - middle)
        End If
        If Application.WorksheetFunction.CountA(rest) > 0 Then least = middle + 1 Else high = middle
    Loop
    Filled = least
End Function

Private Function Contents(ByVal area As Range, ByVal rowCount As Long, ByVal columnCount As Long) As Variant
    If area.CountLarge = 1 Then
        Contents = area.Value2
    ElseIf area.Areas.Count > 1 Then
        Contents = CVErr(SEVERAL_AREAS)
    Else
        If rowCount > area.Rows.Count Or Not ReachesBottom(area) Then rowCount = area.Rows.Count
        If columnCount > area.Columns.Count Or Not ReachesRight(area) Then columnCount = area.Columns.Count
        If CDbl(rowCount) * columnCount > MOST_CELLS Then
            Contents = CVErr(TOO_MANY_CELLS)
        Else
            Contents = area.Resize(rowCount, columnCount).Value2
        End If
    End If
End Function

Private Function ReachesBottom(ByVal area As Range) As Boolean
    ReachesBottom = (area.Row + area.Rows.Count > area.Worksheet.Rows.Count)
End Function

Private Function ReachesRight(ByVal area As Range) As Boolean
    ReachesRight = (area.Column + area.Columns.Count > area.Worksheet.Columns.Count)
End Function

' Python sends every number as a Double, and an error as its number in a Long.
Private Function WithErrors(outcome As Variant) As Variant
    Dim i As Long, j As Long
    If IsArray(outcome) Then
        For j = LBound(outcome, 2) To UBound(outcome, 2)
            For i = LBound(outcome, 1) To UBound(outcome, 1)
                If VarType(outcome(i, j)) = vbLong Then outcome(i, j) = CVErr(outcome(i, j))
            Next i
        Next j
    ElseIf VarType(outcome) = vbLong Then
        outcome = CVErr(outcome)
    End If
    WithErrors = outcome
End Function
