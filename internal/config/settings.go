package config

import "pgmsim/pgm"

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
