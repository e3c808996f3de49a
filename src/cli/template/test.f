include triangle.f

T{ 0 triangle -> 0 }T
T{ 1 triangle -> 1 }T
T{ 100 triangle -> 5050 }T
