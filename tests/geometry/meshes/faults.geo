// Meshes that must be refused, chosen by -setnumber fault N.
SetFactory("OpenCASCADE");
Mesh.MeshSizeMin = 1; Mesh.MeshSizeMax = 1;
If (fault == 1) // a body
  Cone(1) = {0, 0, 0, 0, 0, 1, 1, 0};
ElseIf (fault == 2) // a tilted surface
  Rectangle(1) = {0, 0, 0, 1, 1};
  Rotate {{1, 0, 0}, {0, 0, 0}, Pi / 4} { Surface{1}; }
ElseIf (fault == 3) // side by side, each with nodes of its own
  Rectangle(1) = {0, 0, 0, 1, 1};
  Rectangle(2) = {1, 0, 0, 1, 1};
Else // one on top of the other
  Rectangle(1) = {0, 0, 0, 2, 2};
  Disk(2) = {0.9, 1.1, 0, 0.4};
EndIf
