// Two layers side by side, 1 and 2 wide and 1 high. The second runs clockwise, and groups overlap.
h = 0.6;
Point(1) = {0, 0, 0, h}; Point(2) = {1, 0, 0, h}; Point(3) = {3, 0, 0, h};
Point(4) = {3, 1, 0, h}; Point(5) = {1, 1, 0, h}; Point(6) = {0, 1, 0, h};
Point(7) = {9, 9, 0, h}; // in no triangle
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 5};
Line(5) = {5, 6}; Line(6) = {6, 1}; Line(7) = {2, 5};
Curve Loop(1) = {1, 7, 5, 6}; Plane Surface(1) = {1};
Curve Loop(2) = {7, -4, -3, -2}; Plane Surface(2) = {2};
If (!Exists(no_surfaces))
  Physical Surface("thin layer", 1) = {1};
  Physical Surface(7) = {2};
  Physical Surface("both", 9) = {1, 2};
EndIf
Physical Curve("hot", 1) = {-6};
Physical Curve(2) = {3};
Physical Curve("ends", 3) = {3, 6};
Physical Point("stray", 4) = {7};
