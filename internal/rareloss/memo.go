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
	return predict()
}
