package chart

import (
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"pgmsim/internal/record/pb"
)

// A LossNode is the lower end of a link. The first is the sender, and each comes after its parent.
type LossNode struct {
	Name       string
	Parent     int
	Loss       string
	IsLossiest bool
}

// LossTree draws a tree with the loss on each link, and sets off those that lose most.
func LossTree(title string, nodes []LossNode) *Figure {
	const rowHeight = 16 // a link's loss stands above it
	var drawn []*pb.Drawing_Node
	var losses []string
	for v, node := range nodes {
		drawn = append(drawn, &pb.Drawing_Node{
			Name: node.Name, Parent: uint32(node.Parent), IsServer: v == 0, OnSlowestPath: node.IsLossiest,
		})
		losses = append(losses, node.Loss)
	}
	t := newTreeLayout(drawn, losses)
	return &Figure{
		Title:       title,
		PanelHeight: vg.Length(max(leastTreeHeight, treeMargins+rowHeight*t.leaves[0])),
		drawing:     t.draw,
		keys: []key{
			{name: "sender", swatch: func(c draw.Canvas) { drawServer(c, c.Center()) }},
			{name: "receiver", swatch: func(c draw.Canvas) { drawReceiver(c, c.Center()) }},
			{name: "router", swatch: func(c draw.Canvas) { drawRouter(c, c.Center()) }},
			{name: "the links that lose most", swatch: func(c draw.Canvas) { strokeAcross(c, slowestPathStyle()) }},
		},
	}
}
