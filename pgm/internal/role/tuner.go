package role

import (
	"pgmsim/internal/base/fifo"
	"pgmsim/sim"
)

// A tuner adapts the back-off of the receivers behind each route to their number (15.2). It doubles at the first
// duplicate of a NAK, and halves after probeNAKs without one.
type tuner struct {
	rules  *TuningRules
	routes map[Route]*tuning
	heard  map[request]int // how often
	order  fifo.Queue[heardAt]
}

// probeNAKs is NAK_PROBE_NUM, to which the RFC gives no value.
const probeNAKs = 8

type tuning struct {
	backoff sim.Time
	single  int // NAKs since the last duplicate or change
}

type request struct {
	route      Route
	seq, count int32
}

type heardAt struct {
	request
	at sim.Time
}

// newTuner returns nil if the back-off does not adapt.
func newTuner(rules *TuningRules) *tuner {
	if rules.Most == 0 {
		return nil
	}
	return &tuner{rules: rules, routes: map[Route]*tuning{}, heard: map[request]int{}}
}

// stamp counts the NAK that an NCF answers, and returns the NCF with the back-off for its route.
func (t *tuner) stamp(now sim.Time, route Route, ncf Packet) Packet {
	for t.order.Len() > 0 && t.order.Front().at+t.rules.Memory < now {
		delete(t.heard, t.order.Pop().request)
	}
	if t.routes[route] == nil {
		t.routes[route] = &tuning{backoff: t.rules.First}
	}
	options := ncf.ownOptions()
	asked := request{route: route, seq: ncf.Seq, count: options.Count}
	t.heard[asked]++
	switch t.heard[asked] {
	case 1:
		t.order.Push(heardAt{request: asked, at: now})
		t.routes[route].onSingle(t.rules)
	case 2:
		t.routes[route].onDuplicate(t.rules)
	}
	options.Backoff = t.routes[route].backoff
	return ncf
}

func (t *tuning) onSingle(rules *TuningRules) {
	if t.single == probeNAKs {
		*t = tuning{backoff: max(t.backoff/2, rules.Least)}
	}
	t.single++
}

func (t *tuning) onDuplicate(rules *TuningRules) { *t = tuning{backoff: min(2*t.backoff, rules.Most)} }
