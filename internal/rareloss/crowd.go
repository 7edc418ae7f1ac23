package rareloss

import "math"

// This file has the one help from other receivers that is counted. Where many are behind a long link, all of them
// ask for its loss before any NCF is back. Each NAK lets a repair go, so neither the first repair for that loss
// nor any that waited already has to wait for the timer.

// A crowd is the receivers behind such a link.
type crowd struct {
	loss      float64 // of the link
	receivers int     // that may ask
	longestMs float64 // of their round trips
	silence   float64 // the largest chance that one of them sees the loss late, or that its NAK is lost
}

// findCrowds gives each path that of its lossiest such link.
func (n *network) findCrowds() {
	if n.Settings.RepairPace == "" {
		return
	}
	mayNotAsk := map[int]bool{}
	for _, h := range n.Hosts {
		mayNotAsk[h.Node] = h.Passive || h.JoinsAt > 0 || h.LeavesAt > 0
	}
	crowds := make([]crowd, len(n.links))
	isHeardEarly := make([]bool, len(n.links)) // an NCF can come before some back-off ends
	for v := len(n.links) - 1; v > sender; v-- {
		c := &crowds[v]
		if p := n.paths[v]; n.Tree.IsReceiver(v) && !mayNotAsk[v] {
			*c = crowd{receivers: 1, longestMs: p.delayMs + p.transmitMs, silence: either(p.loss(), p.upLoss)}
			isHeardEarly[v] = p.delayMs < n.backoffMs(p) || n.Settings.BackoffRoundTrips > 0
		}
		parent := n.Tree.Parent(v)
		above := &crowds[parent]
		above.receivers += c.receivers
		above.longestMs = max(above.longestMs, c.longestMs)
		above.silence = max(above.silence, c.silence)
		isHeardEarly[parent] = isHeardEarly[parent] || isHeardEarly[v]
	}
	for v := 1; v < len(n.links); v++ {
		p := &n.paths[v]
		p.crowd = n.paths[n.Tree.Parent(v)].crowd
		crowds[v].loss = n.links[v].Down.Loss
		if crowds[v].receivers > 2 && !isHeardEarly[v] && crowds[v].loss > p.crowd.loss {
			p.crowd = crowds[v]
		}
	}
}

// helpedShare is that of a receiver's losses for which its crowd frees the first repair.
func (m *model) helpedShare(r *recovery) float64 {
	if r.crowd.receivers == 0 || r.burstyLoss > 0 {
		return 0
	}
	return r.crowd.loss / r.loss() * r.crowd.frees(r.isBehind, m.pace.turnMs, r.backoffMs)
}

// frees is the chance that the NAKs for one loss are more events than there are repairs ahead of some repair.
func (c crowd) frees(isBehind, turnMs, backoffMs float64) float64 {
	const mostCounted, leastBehind = 50, 0.5 // the bound below is of no use for less
	if backoffMs == 0 {
		return 0
	}
	askers := float64(min(c.receivers, mostCounted))
	isAnEvent := (1 - c.silence) * math.Exp(-askers*turnMs/backoffMs)
	isBehind = max(isBehind, leastBehind)
	tooFew := math.Pow(1-isAnEvent*(1-isBehind), askers) / isBehind
	return max(1-tooFew, 0)
}
