package predict

import (
	"fmt"
	"math"

	"pgmsim/internal/base/badinput"
)

// The prediction holds only within these limits.
const (
	// mostUse is the share of its time that a link may be busy. Beyond it, queues delay repairs until agents time out
	// and ask again, which fills the queues further.
	mostUse = 0.7
	// hopelessUse, on the reckoning that every agent which lost a packet gets one repair, is not worth solving.
	hopelessUse = 10 * mostUse
	// leastAnswered is the chance that a NAK and its repair get through between an agent and its server.
	leastAnswered = 0.001
	// mostRepeats is how many NAKs an agent may send for a packet before the first can be confirmed.
	mostRepeats = 200
	// mostMembers keeps the memory of one scope to about 1 GiB.
	mostMembers = 250_000
)

// violations say how far beyond those limits a placement is.
type violations struct {
	excess float64 // summed over the scopes; 0 within the limits
	worst  violation
}

// A violation is one limit that is passed, at one node.
type violation struct {
	limit  limit
	node   int
	value  float64
	excess float64 // the logarithm of the value over the limit
}

type limit int

const (
	useLimit limit = iota
	upUseLimit
	answerLimit
	repeatLimit
	sizeLimit
)

func (s *violations) add(other violations) {
	s.excess += other.excess
	if other.worst.excess > s.worst.excess {
		s.worst = other.worst
	}
}

func (s *violations) note(l limit, node int, value, timesLimit float64) {
	const mostExcess = 1000 // for a path so long that its chance underflows
	if timesLimit > 1 {
		excess := min(math.Log(timesLimit), mostExcess)
		s.add(violations{excess: excess, worst: violation{limit: l, node: node, value: value, excess: excess}})
	}
}

func (n *network) explain(b violation) string {
	id := badinput.Quote(n.tree.ID(b.node))
	switch b.limit {
	case useLimit:
		return fmt.Sprintf("data and repairs would take about %.0f%% of the link to %s, and beyond %.0f%% "+
			"its queue matters", 100*b.value, id, 100*mostUse)
	case upUseLimit:
		return fmt.Sprintf("NAKs would take about %.0f%% of the link up from %s, and beyond %.0f%% its queue matters",
			100*b.value, id, 100*mostUse)
	case answerLimit:
		return fmt.Sprintf("fewer than one in %.0f NAKs of %s would bring it a repair", 1/leastAnswered, id)
	case repeatLimit:
		return fmt.Sprintf("%s waits so briefly for an NCF that it sends %.0f NAKs in a round trip", id, b.value)
	}
	return fmt.Sprintf("one repair of %s would go to over %d receivers, servers and branching routers", id, mostMembers)
}

// evidentViolations finds the violations that need no solving, and make it pointless.
func (n *network) evidentViolations(s *scope) violations {
	var st violations
	size := float64(len(s.members))
	st.note(sizeLimit, s.server, size, size/mostMembers)
	repairs := 0.0
	for _, m := range s.eachAgent {
		answered := m.fromServer.answered()
		st.note(answerLimit, m.node, answered, leastAnswered/answered)
		naks := float64(m.nakTiming.naks)
		st.note(repeatLimit, m.node, naks, naks/mostRepeats)
		repairs += m.miss() * m.fromServer.up * naks
	}
	busiest, use := n.use(s, repairs)
	if use > hopelessUse {
		st.note(useLimit, busiest, use, use/mostUse)
	}
	return st
}

// use returns a scope's busiest link, by the node under it, and the share of the time that it is busy.
// Each repair counts with a NAK's bytes, which covers its NCF, and a way up that is no slower.
func (n *network) use(s *scope, repairs float64) (busiest int, share float64) {
	bytes := n.dataBytes + repairs*(n.dataBytes+nakBytes)
	for _, b := range s.branches {
		ofBranch := bytes * b.busyMs / n.intervalMs
		if ofBranch > share {
			busiest = b.busiest
			share = ofBranch
		}
	}
	return busiest, share
}

// upUse is use for the ways up, and follows traffic. It counts the NAKs that are lost on the way too.
func (n *network) upUse(s *scope) (busiest int, share float64) {
	for i := len(s.members) - 1; i > 0; i-- {
		m := &s.members[i]
		s.members[m.parent].naks += m.naks
		ofMember := m.naks * n.link[m.slowestUp].nakBusyMs() / n.intervalMs
		if ofMember > share {
			busiest = m.slowestUp
			share = ofMember
		}
	}
	return busiest, share
}

// traffic returns a scope's repairs and its bytes of recovery, for each packet. It notes each agent's NAKs.
func (fp *fixedPoint) traffic() (repairs, bytes float64) {
	s := fp.scope
	repairBytes := 0.0
	for _, branch := range s.branches {
		repairBytes += branch.crossings * fp.dataBytes
	}
	tries := fp.newCurve()
	for c := range fp.recoveries {
		r := &fp.recoveries[c]
		if r.class.isLate() {
			// The server passes on as a repair what it got as one.
			bytes += r.class.chance * repairBytes
		}
		for i, m := range s.eachAgent {
			a := &r.holdUps[i].requester
			a.finiteTries(tries, 1, fp.scratch)
			served := m.miss()*tries.final() + (1-m.miss())*a.onTheWay(tries)
			naks := served + a.inVain*float64(m.nakTiming.naks)
			m.naks += r.class.chance * naks
			ncfs := naks * m.fromServer.up
			repairs += r.class.chance * served * m.fromServer.up
			bytes += r.class.chance * naks * nakBytes * float64(m.fromServer.hops)
			bytes += r.class.chance * ncfs * ncfBytes * s.branches[m.branch].crossings
		}
	}
	return repairs, bytes + repairs*repairBytes
}
