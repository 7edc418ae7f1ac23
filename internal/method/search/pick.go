package search

import "slices"

// A pick is the chosen servers of a placement, in rising order.
type pick []int

func pickOf(nodes []int) pick { return slices.Sorted(slices.Values(nodes)) }

func (p pick) has(v int) bool {
	_, found := slices.BinarySearch(p, v)
	return found
}

func (p pick) with(nodes ...int) pick { return pickOf(slices.Concat(p, nodes)) }

func (p pick) without(nodes ...int) pick {
	return slices.DeleteFunc(slices.Clone(p), func(v int) bool { return slices.Contains(nodes, v) })
}
