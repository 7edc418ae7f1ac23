package config

import (
	"pgmsim/internal/method"
	"pgmsim/internal/replay"
	"pgmsim/pgm"
	"pgmsim/sim"
	"pgmsim/topology"
)

// Settings are one sweep point's values, typed.
type Settings struct {
	General
	Topology  Topology
	Placement Placement
	Roles     Roles
	Scenario  pgm.Scenario // the traffic, the protocol and the links, without what depends on the tree
	Replay    Replay       // with no File unless the traffic is from one
	Source    string       // the name of the Go function that makes the traffic, if one does
	Drops     []Drop
	Hosts     []Host
	Links     []Link
	Model     Model
	Output    Output
	Plot      Plot
}

// General holds the keys that stand in no section.
type General struct {
	Name        string
	Description string
	Parts       []string // the experiments of a suite
	Paper       string   // the part of the paper that this is
	Baseline    string   // a swept value, or KEY=VALUE
	Seed        uint64
	Repeat      int
	Simulate    bool
}

// Topology is where a run's tree comes from.
type Topology struct {
	File      string
	Read      topology.ReadOptions
	Recipe    topology.Recipe // for a file, its Values alone
	Source    string
	Receivers Receivers
	Access    topology.Access // its Receivers are 0 unless some are attached
	FixedSeed *uint64
}

// Receivers are a list, a number of leaves, or neither, for every leaf.
type Receivers struct {
	Names []string
	Count int
}

// Placement has a method, or else nodes.
type Placement struct {
	Method        string
	Servers       int
	Nodes         []string
	Fixed         []string
	Forbidden     []string
	Objective     string
	BudgetPackets int

	Programs  map[string]Program
	TimeLimit sim.Time      // for each answer of a method of the user's own
	Own       method.Method // set by whoever knows that Method is one
}

// Roles are the nodes that have one by name, beside the servers that a placement chooses.
type Roles struct {
	Routers, Repairers []string
	Failures           []Failure
}

// Replay is a file of traffic, and which of its flows to take.
type Replay struct {
	File  string
	Flows replay.Filter
}

// Model says what to compute besides the simulation.
type Model struct {
	Predict   bool
	Compare   bool
	Bounds    bool
	TimeLimit sim.Time // for each call of the solver
}

// Output says which of the larger outputs to write.
type Output struct {
	Packets    bool
	Receivers  bool
	Deliveries bool
	Report     bool
	Sites      []string
	CureRuns   *int // nil for the default
}

// Plot describes the experiment's own figure. There is none without X. What is empty or 0 takes its default.
type Plot struct {
	X      string
	Y      []string
	Panels string

	Formats           []string
	Title             string
	XLabel, YLabel    string
	XScale, YScale    string
	YAxis             string
	YLines            []float64 // in the unit of the first of Y
	WidthMm, HeightMm float64
	Names             map[string]string // for swept values and columns
	HidesFootnote     bool
}
