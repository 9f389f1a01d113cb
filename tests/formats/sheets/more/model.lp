\ knapsack
Maximize
 obj: 3 x + 2 y
Subject To
 c: x + y <= 1
Binary
 x y
End
