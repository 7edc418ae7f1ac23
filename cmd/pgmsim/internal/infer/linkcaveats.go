package infer

import "pgmsim/internal/base/lists"

// A linkCaveat goes into network.csv, from where each command that reads the file repeats it. It has no semicolon.
type linkCaveat struct {
	text    string
	applies func(*Inference, *node) bool
}

// fewestLosses give a link's loss to within about half, and let it show in a shape.
const fewestLosses = 10

var linkCaveats = []linkCaveat{
	{
		text: "only whole paths' delays are measured, so a link's share is a guess, " +
			"and a server's best place may differ",
		applies: func(n *Inference, v *node) bool {
			isWholePath := v.isLeaf() && v.parent.parent == nil
			return !isWholePath && !n.request.Shape.hasDelays()
		},
	},
	{
		text:    "under 10 packets were lost, so go by the interval",
		applies: func(_ *Inference, v *node) bool { return v.estimate != nil && v.estimate.Losses < fewestLosses },
	},
	{
		text:    "the losses refute the given shape",
		applies: func(n *Inference, _ *node) bool { return n.network.isRefuted },
	},
	{
		text: "the measured delay to the receiver is far from the shape's, so its split among the links is a guess",
		applies: func(n *Inference, v *node) bool {
			if !v.isMeasured() || !n.request.Shape.hasDelays() {
				return false
			}
			const leastMs = 2
			measuredMs, givenMs := v.witness.delay.ms, v.weightFromTop()
			return max(measuredMs, givenMs) > 2*min(measuredMs, givenMs)+leastMs+v.witness.delay.errorMs
		},
	},
	{
		text:    "one of a chain with no fork, whose loss is shared out evenly",
		applies: func(_ *Inference, v *node) bool { return v.chainLinks > 1 },
	},
	{
		text:    "no receiver below it was heard from, so its loss is unknown and written as 0",
		applies: func(_ *Inference, v *node) bool { return v.estimate == nil },
	},
	{
		text: "the receiver's delay is not measured, or only roughly",
		applies: func(_ *Inference, v *node) bool {
			const mostErrorMs = 1
			return v.isLeaf() && (!v.isMeasured() || v.witness.delay.errorMs > mostErrorMs)
		},
	},
	{
		text: "the receivers are so near that one NAK silences the rest, " +
			"so the shape may be wrong and the loss too low (their captures, or --shape, would settle it)",
		applies: func(_ *Inference, v *node) bool { return v.mayShare > 0 },
	},
	{
		text: "only the receivers that gave a capture or a log are known, so the tree may lack some",
		applies: func(n *Inference, v *node) bool {
			return n.session.HidesLosers() && v.parent.parent == nil
		},
	},
}

func (n *Inference) caveatsOf(v *node) []string {
	applying := lists.Filter(linkCaveats, func(c linkCaveat) bool { return c.applies(n, v) })
	return lists.Map(applying, func(c linkCaveat) string { return c.text })
}
