using Stokesmith.Flows.Boundaries;
using Stokesmith.Geometry;

namespace Stokesmith.Flows.Plane;

/// <summary>In the plane a boundary side is a path, which runs with the fluid on its left.</summary>
internal static class PlaneSide
{
    extension(BoundarySide side)
    {
        public int FirstVertex => side.Mesh.CellVertices(side.Cell)[side.Side];

        public int LastVertex => side.Mesh.CellVertices(side.Cell)[side.Mesh.Reference.Facet(side.Side)[1]];

        /// <summary>The cell's reference point at the fraction s of the way.</summary>
        public Point Reference(double s) => side.Mesh.Reference.OnEdge(side.Side, s);

        /// <summary>The fraction of the way at which a reference point of the side lies.</summary>
        public double Fraction(Point reference)
        {
            var along = side.Reference(1) - side.Reference(0);
            return (reference - side.Reference(0)).Dot(along) / along.Dot(along);
        }

        /// <summary>The exact position at the fraction s of the way.</summary>
        public Point Position(double s)
        {
            var mesh = side.Mesh;
            if (mesh.Tag(side.Facet) is { IsCurved: true })
                return mesh.Position(side.Cell, side.Reference(s));
            Point from = mesh.Vertices[side.FirstVertex], to = mesh.Vertices[side.LastVertex];
            return from + s * (to - from);
        }

        /// <summary>The unit tangent at one of its ends.</summary>
        public Point Tangent(bool atEnd)
        {
            var chord = atEnd ? side.Position(1) - side.Position(1 - 1e-4) : side.Position(1e-4) - side.Position(0);
            return chord / chord.Length;
        }
    }
}
