package config

import "pgmsim/sim"

// Model says what to compute besides the simulation.
type Model struct {
	Predict   bool
	Compare   bool
	Bounds    bool
	TimeLimit sim.Time // for each call of the solver
}

func modelKeys() []key {
	return []key{
		menuKey("model.predict", "", trueOrFalse(), func(s *Settings) *bool { return &s.Model.Predict }),
		menuKey("model.compare", "", trueOrFalse(), func(s *Settings) *bool { return &s.Model.Compare }),
		menuKey("model.bounds", "", trueOrFalse(), func(s *Settings) *bool { return &s.Model.Bounds }),
		newKey("model.time_limit", "", duration, func(s *Settings) *sim.Time { return &s.Model.TimeLimit }).inert(),
	}
}
