package role

import (
	"slices"

	"pgmsim/internal/base/fifo"
	"pgmsim/sim"
)

// A tuner adapts the back-off of the receivers behind each link to their number (15.2.1). It doubles at the first
// duplicate of a NAK on that link, and halves after probeNAKs without one. Only count may be called on nil.
type tuner struct {
	rules *TuningRules
	links []tuning
	heard map[request]int // how often
	order fifo.Queue[heardAt]
}

// probeNAKs is NAK_PROBE_NUM, to which the RFC gives no value.
const probeNAKs = 8

type tuning struct {
	backoff sim.Time
	single  int      // numbers asked for since the last duplicate or change
	options *Options // that the NCFs with no others share; nil until one is sent
}

type request struct {
	link       Route
	seq, count int32
}

type heardAt struct {
	request
	at sim.Time
}

// newTuner returns nil if the back-off does not adapt.
func newTuner(rules *TuningRules, links int) *tuner {
	if rules.Most == 0 {
		return nil
	}
	first := []tuning{{backoff: rules.First}}
	return &tuner{rules: rules, links: slices.Repeat(first, links), heard: map[request]int{}}
}

// count takes a NAK. It is small enough to inline, so that a server without a tuner makes no call.
func (t *tuner) count(now sim.Time, link Route, nak Packet) {
	if t != nil {
		t.adapt(now, link, nak)
	}
}

// adapt doubles the back-off once for a list, however many of its numbers are duplicates.
func (t *tuner) adapt(now sim.Time, link Route, nak Packet) {
	for t.order.Len() > 0 && t.order.Front().at+t.rules.Memory < now {
		delete(t.heard, t.order.Pop().request)
	}
	asked := request{link: link}
	if nak.IsForParity() {
		asked.count = nak.Options.Count
	}
	isDuplicate := false
	for _, asked.seq = range nak.Seqs() {
		t.heard[asked]++
		switch t.heard[asked] {
		case 1:
			t.order.Push(heardAt{request: asked, at: now})
			t.links[link].onSingle(t.rules)
		case 2:
			isDuplicate = true
		}
	}
	if isDuplicate {
		t.links[link].onDuplicate(t.rules)
	}
}

// sendNCF tells each link that the NCF goes down its own back-off.
func (t *tuner) sendNCF(now sim.Time, port Port, to Route, ncf Packet) {
	switch {
	case to != Subgroup:
		port.Send(now, to, t.links[to].stamp(ncf))
	case t.linksAgree():
		port.Send(now, to, t.links[0].stamp(ncf))
	default:
		for link := range t.links {
			port.Send(now, Route(link), t.links[link].stamp(ncf))
		}
	}
}

func (t *tuner) linksAgree() bool {
	return !slices.ContainsFunc(t.links, func(link tuning) bool { return link.backoff != t.links[0].backoff })
}

func (t *tuning) stamp(ncf Packet) Packet {
	if ncf.Options != nil {
		ncf.ownOptions().Backoff = t.backoff
		return ncf
	}
	if t.options == nil {
		t.options = &Options{Backoff: t.backoff}
	}
	ncf.Options = t.options
	return ncf
}

func (t *tuning) onSingle(rules *TuningRules) {
	if t.single == probeNAKs {
		*t = tuning{backoff: max(t.backoff/2, rules.Least)}
	}
	t.single++
}

func (t *tuning) onDuplicate(rules *TuningRules) { *t = tuning{backoff: min(2*t.backoff, rules.Most)} }
