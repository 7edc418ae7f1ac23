package predict_test

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgmsim/internal/base/badinput"
	. "pgmsim/internal/dev/testkit"
	"pgmsim/internal/predict"
	"pgmsim/pgm"
	"pgmsim/sim"
)

func line(links int, loss float64) []string {
	var rows []string
	for v := range links {
		rows = append(rows, fmt.Sprintf("%d,%d,1,%v", v, v+1, loss))
	}
	return rows
}

func TestGivesAReasonAndNoNumber(t *testing.T) {
	changes := map[string]func(s *pgm.Scenario){
		"PGM routers":          func(s *pgm.Scenario) { s.Settings = Must(pgm.Profile("ns2")) },
		"finite queues":        func(s *pgm.Scenario) { s.Links.QueuePackets = 50 },
		"bursts":               func(s *pgm.Scenario) { s.Links.BurstLength = 3 },
		"scripted":             func(s *pgm.Scenario) { s.Drops = []pgm.Drop{{From: 0, To: 1, Nth: 1}} },
		"window scheme":        func(s *pgm.Scenario) { s.Traffic.Control = pgm.PGMCC },
		"rate limit":           func(s *pgm.Scenario) { s.Settings.RateLimitBps = pgm.TrafficRate },
		"server's store":       func(s *pgm.Scenario) { s.Settings.Store.Packets = 100 },
		"retries run out":      func(s *pgm.Scenario) { s.Settings.DataRetries = 5 },
		"hold repairs back":    func(s *pgm.Scenario) { s.Settings.RepairHold = sim.Millisecond },
		"NCFs go to the whole": func(s *pgm.Scenario) { s.Settings.NCFToSubgroup = true },
		"never noticed":        func(s *pgm.Scenario) { s.Settings.SPMsRevealLoss = false },
		"its queue matters":    func(s *pgm.Scenario) { s.Traffic.RateBps = 65e6 },
		"run ends before":      func(s *pgm.Scenario) { s.Traffic.Drain = pgm.NoDrain },
		"stream is so short":   func(s *pgm.Scenario) { s.Traffic.Packets = 2 },
		`"r" loses everything`: func(s *pgm.Scenario) { s.Tree = treeOf("s,r,10,1") },
		"one in 1000 NAKs":     func(s *pgm.Scenario) { s.Tree = treeOf(line(100, 0.1)...) },
		"5000 links deep":      func(s *pgm.Scenario) { s.Tree = treeOf(line(5001, 0)...) },
		"NAKs in a round trip": func(s *pgm.Scenario) {
			s.Tree = treeOf("s,r,1000,0.1")
			s.Settings.NCFWait = fixed(1)
		},
	}
	for want, change := range changes {
		s := local(treeOf("s,a,10,0.1", "a,r,10,0.1"))
		change(&s)
		p, err := predict.Predict(t.Context(), s)
		if p != nil || !badinput.Is(err) || !strings.Contains(predict.Reason(err), want) {
			t.Errorf("got %v and %v, want the reason %q", p, err, want)
		}
	}
}

func TestAnInvalidScenarioIsNoRefusal(t *testing.T) {
	s := local(treeOf("s,r,10,0.1"))
	for _, invalid := range []pgm.Scenario{local(nil), withServers(s, []int{1}), {Tree: s.Tree}} {
		_, err := predict.Predict(t.Context(), invalid)
		if !badinput.Is(err) || predict.Reason(err) != "" {
			t.Errorf("got %v", err)
		}
	}
}

// accepted lists the fields that the prediction models, or that cannot matter where it holds.
var accepted = strings.Fields(`Tree Servers Seed OnDelivery OnEvent UpLoss MemoryBytes Workers FECGroup
	RateBps PacketBytes Duration Packets Drain WindowPackets FileBytes
	NAKBackoff NCFWait DataWait RepairToSubgroup FirstSPM SPMInterval Heartbeats IdleHeartbeats
	Bucket RepairsInLimit RouterNAKRepeat RouterNCFWait RouterElimination RouterDataWait`)

// Any other field, even one that pgm gains later, must stop the prediction when it is changed.
func TestRefusesEveryFieldThatItDoesNotKnow(t *testing.T) {
	base := local(treeOf("s,r,10,0.1"))
	var visit func(within reflect.Type, path []int)
	visit = func(within reflect.Type, path []int) {
		for i := range within.NumField() {
			field := within.Field(i)
			// A Capacity has a field of the same name as the traffic.
			isAccepted := slices.Contains(accepted, field.Name) && within != reflect.TypeFor[pgm.Capacity]()
			if isAccepted || !field.IsExported() {
				continue
			}
			fieldPath := append(slices.Clone(path), i)
			if field.Type.Kind() == reflect.Struct {
				visit(field.Type, fieldPath)
				continue
			}
			s := base
			disturb(reflect.ValueOf(&s).Elem().FieldByIndex(fieldPath))
			if predict.Check(s) == nil {
				t.Errorf("a change to %s.%s is accepted", within.Name(), field.Name)
			}
		}
	}
	visit(reflect.TypeFor[pgm.Scenario](), nil)
}

func disturb(v reflect.Value) {
	switch {
	case v.Kind() == reflect.Bool:
		v.SetBool(!v.Bool())
	case v.CanInt():
		v.SetInt(v.Int() + 2)
	case v.CanUint():
		v.SetUint(v.Uint() + 2)
	case v.CanFloat():
		v.SetFloat(v.Float() + 2)
	case v.Kind() == reflect.String:
		v.SetString("other")
	case v.Kind() == reflect.Slice:
		v.Set(reflect.MakeSlice(v.Type(), 1, 1))
	case v.Kind() == reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
	case v.Kind() == reflect.Func:
		v.Set(reflect.MakeFunc(v.Type(), func([]reflect.Value) []reflect.Value { return nil }))
	}
}

func TestListenersChangeNothing(t *testing.T) {
	s := local(treeOf("s,r,10,0.1"))
	s.OnDelivery = func(int, int, sim.Time) {}
	s.OnEvent = func(pgm.Event) {}
	if err := predict.Check(s); err != nil {
		t.Error(err)
	}
}
