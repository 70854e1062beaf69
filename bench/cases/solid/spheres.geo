// A quarter of the gap between two concentric spheres.
SetFactory("OpenCASCADE");
Sphere(1) = {0, 0, 0, 1};
Sphere(2) = {0, 0, 0, 0.5};
Box(3) = {-2, 0, 0, 4, 2, 2};
BooleanDifference(4) = { Volume{1}; Delete; }{ Volume{2}; Delete; };
BooleanIntersection(5) = { Volume{4}; Delete; }{ Volume{3}; Delete; };

e = 1e-3;
sphere() = Surface In BoundingBox{-0.6, -e, -e, 0.6, 0.6, 0.6};
mirrors() = Surface In BoundingBox{-2, -e, -2, 2, e, 2};
mirrors() += Surface In BoundingBox{-2, -2, -e, 2, 2, e};
shell() = Surface{:};
shell() -= {sphere(), mirrors()};
Physical Surface("sphere") = {sphere()};
Physical Surface("shell") = {shell()};
Physical Surface("mirrors") = {mirrors()};
Physical Volume("fluid") = {5};
Mesh.MeshSizeMax = 0.3;
