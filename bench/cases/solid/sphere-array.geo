// A quarter of one cell of a simple cubic array of spheres, of which an eighth is solid. Its two ends have the same mesh.
SetFactory("OpenCASCADE");
Box(1) = {-0.5, 0, 0, 1, 0.5, 0.5};
Sphere(2) = {0, 0, 0, (3/(32*Pi))^(1/3)};
BooleanDifference(3) = { Volume{1}; Delete; }{ Volume{2}; Delete; };

e = 1e-3;
sphere() = Surface In BoundingBox{-0.4, -e, -e, 0.4, 0.4, 0.4};
left() = Surface In BoundingBox{-0.5 - e, -1, -1, -0.5 + e, 1, 1};
right() = Surface In BoundingBox{0.5 - e, -1, -1, 0.5 + e, 1, 1};
mirrors() = Surface{:};
mirrors() -= {sphere(), left(), right()};
Periodic Surface{right()} = {left()} Translate{1, 0, 0};
Physical Surface("sphere") = {sphere()};
Physical Surface("left") = {left()};
Physical Surface("right") = {right()};
Physical Surface("mirrors") = {mirrors()};
Physical Volume("fluid") = {3};
Mesh.MeshSizeMax = 0.2;
