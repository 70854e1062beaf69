namespace Stokesmith.Geometry;

/// <summary>A hierarchy of bounding boxes, which finds the boxes near a place however much their sizes differ.</summary>
internal sealed class BoxTree
{
    private const int LeafSize = 8;

    private readonly Box[] boxes;
    private readonly int[] items;

    // The nodes are in depth-first order. After is the node that follows a subtree, and only leaves have items.
    private readonly List<(Box Box, int First, int Count, int After)> nodes = [];

    /// <summary>Takes over the array and reorders it.</summary>
    public BoxTree(Box[] boxes)
    {
        this.boxes = boxes;
        items = [.. Enumerable.Range(0, boxes.Length)];
        Build(0, boxes.Length);
    }

    /// <summary>The original indices of the boxes that meet this one.</summary>
    public IEnumerable<int> Meeting(Box query)
    {
        for (int index = 0; index < nodes.Count;)
        {
            var node = nodes[index];
            if (!node.Box.Meets(query))
            {
                index = node.After;
                continue;
            }

            for (int i = node.First; i < node.First + node.Count; i++)
            {
                if (boxes[i].Meets(query))
                    yield return items[i];
            }

            index++;
        }
    }

    /// <summary>The original indices of the boxes in each leaf that is reached by descending only into nodes that pass the test.</summary>
    public IEnumerable<int> Where(Func<Box, bool> mayHold)
    {
        for (int index = 0; index < nodes.Count;)
        {
            var node = nodes[index];
            bool passes = mayHold(node.Box);
            for (int i = node.First; passes && i < node.First + node.Count; i++)
                yield return items[i];
            index = passes ? index + 1 : node.After;
        }
    }

    private Box Build(int first, int end)
    {
        int index = nodes.Count;
        nodes.Add(default);
        var box = Box.Empty;
        bool isLeaf = end - first <= LeafSize;
        if (isLeaf)
        {
            for (int i = first; i < end; i++)
                box = box.With(boxes[i]);
        }
        else
        {
            int middle = Partition(first, end);
            box = Build(first, middle).With(Build(middle, end));
        }

        nodes[index] = (box, first, isLeaf ? end - first : 0, nodes.Count);
        return box;
    }

    // The cut goes through the mean of a sample of the centres, across their longest extent.
    private int Partition(int first, int end)
    {
        var spread = Box.Empty;
        var sum = default(Point);
        var samples = 0;
        for (int i = first; i < end; i += 1 + (end - first) / 16)
        {
            spread = spread.With(boxes[i].Center);
            sum = sum + boxes[i].Center;
            samples = samples + 1;
        }
        int axis = spread.LongestAxis, middle = first;
        double cut = sum[axis] / samples;
        for (int i = first; i < end; i++)
        {
            if (boxes[i].Center[axis] >= cut)
                continue;
            (boxes[i], boxes[middle], items[i], items[middle]) = (boxes[middle], boxes[i], items[middle], items[i]);
            middle++;
        }

        return middle == first || middle == end ? (first + end) / 2 : middle;
    }
}
