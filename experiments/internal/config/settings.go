package config

import (
	"pgmsim/pgm"
	"pgmsim/sim"
	"pgmsim/topology"
)

// Settings are one sweep point's values, typed.
type Settings struct {
	Name, Description string
	Parts             []string // the experiments of a suite
	Seed              uint64
	Repeat            int
	Simulate          bool

	Topology  Topology
	Placement Placement
	Scenario  pgm.Scenario // without what depends on the tree
	Drops     []Drop

	Compare, Bounds bool
	TimeLimit       sim.Time

	Output struct{ Packets, Receivers, Deliveries, Report bool }
	Plot   struct {
		X, Panels string
		Y         []string
	}
}

// Topology is where a run's tree comes from.
type Topology struct {
	File      string
	Read      topology.ReadOptions
	Recipe    topology.Recipe // for a file, its Values alone
	Source    string
	Receivers Receivers
	FixedSeed *uint64
}

// Receivers are a list, a number of leaves, or neither, for every leaf.
type Receivers struct {
	Names []string
	Count int
}

// Placement has a method, or else nodes.
type Placement struct {
	Method                  string
	Servers                 int
	Nodes, Fixed, Forbidden []string
	Objective               string
	BudgetPackets           int
}

// A Drop is a scripted loss, with its nodes by name.
type Drop struct {
	From, To string
	Kind     pgm.Kind
	Nth      int
}
