package chart

import "pgmsim/internal/record/pb"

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
	names := treeKeys{server: "sender", router: "router", setOff: "the links that lose most"}
	return newTreeLayout(drawn, losses).figure(title, rowHeight, names)
}
