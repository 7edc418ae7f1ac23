package topology

import (
	"bufio"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"iter"
	"maps"
	"math"
	"slices"

	"pgmsim/topology/internal/graph"
)

// Digest identifies the graph's content, however its file was saved.
func (g *Graph) Digest() string {
	if g.tree != nil {
		return digest(g.tree.ID(0), g.tree.graphNodes, g.tree.graphLinks, nil)
	}
	return digest(g.data.Source, slices.Values(g.data.Nodes), slices.Values(g.data.Links), g.data.NodeLoss)
}

// Stored results are found by their digests, so the bytes that are hashed here must never change.
func digest(source string, nodes iter.Seq[graph.Node], links iter.Seq[graph.Link], nodeLoss map[int32]float64) string {
	hash := sha256.New()
	out := bufio.NewWriter(hash) // a hash takes every write
	row := appendLine(nil, source)
	_, _ = out.Write(row)
	for n := range nodes {
		row = appendLine(row[:0], n.ID)
		row = appendLine(row, n.Label)
		row = appendNumbers(row, n.Latitude, n.Longitude)
		row = appendFlag(row, n.Receives)
		_, _ = out.Write(row)
	}
	for l := range links {
		row = appendNumbers(row[:0], float64(l.From), float64(l.To), l.DelayMs, l.Loss, l.BandwidthBps, l.Weight)
		row = appendFlag(row, l.OneWay)
		_, _ = out.Write(row)
	}
	for _, v := range slices.Sorted(maps.Keys(nodeLoss)) {
		_, _ = out.Write(appendNumbers(row[:0], float64(v), nodeLoss[v]))
	}
	_ = out.Flush()
	return hex.EncodeToString(hash.Sum(nil))
}

func appendLine(row []byte, text string) []byte {
	row = append(row, text...)
	return append(row, '\n')
}

func appendNumbers(row []byte, numbers ...float64) []byte {
	for _, x := range numbers {
		if !graph.Known(x) {
			x = math.Inf(-1) // NaN has many bit patterns
		}
		row = binary.BigEndian.AppendUint64(row, math.Float64bits(x))
	}
	return row
}

func appendFlag(row []byte, flag bool) []byte {
	if flag {
		return append(row, 1)
	}
	return append(row, 0)
}
