package rareloss

import (
	"context"
	"sync"
	"weak"

	"pgmsim/pgm"
	"pgmsim/topology"
)

// A Memo has the latest prediction for one sweep point, whose repetitions mostly share their tree and traffic.
// The zero value is ready, and workers may share it.
type Memo struct {
	lock    sync.Mutex
	inputs  inputs
	predict func() (float64, error)
}

// inputs are all that can differ between those repetitions, and bears on the prediction.
type inputs struct {
	tree      weak.Pointer[topology.Tree]
	recording weak.Pointer[pgm.Recording]
	servers   int
}

// PerYear is the package's. A nil Memo remembers nothing.
func (m *Memo) PerYear(ctx context.Context, s pgm.Scenario) (float64, error) {
	if m == nil {
		return PerYear(ctx, s)
	}
	wanted := inputs{tree: weak.Make(s.Tree), recording: weak.Make(s.Traffic.Recording), servers: len(s.Servers)}
	m.lock.Lock()
	if m.inputs != wanted {
		m.inputs = wanted
		m.predict = sync.OnceValues(func() (float64, error) { return PerYear(ctx, s) })
	}
	predict := m.predict
	m.lock.Unlock()
	perYear, err := predict()
	if err != nil && Reason(err) == "" { // such as that of a context, which was another caller's
		return PerYear(ctx, s)
	}
	return perYear, err
}

// Memos has one for each sweep point. The zero value is ready, and workers may share it.
type Memos struct {
	lock    sync.Mutex
	byPoint map[int]*Memo
}

// Of returns that of a point.
func (m *Memos) Of(point int) *Memo {
	m.lock.Lock()
	defer m.lock.Unlock()
	if m.byPoint == nil {
		m.byPoint = map[int]*Memo{}
	}
	if m.byPoint[point] == nil {
		m.byPoint[point] = new(Memo)
	}
	return m.byPoint[point]
}
