package config

// Output says which of the larger outputs to write.
type Output struct {
	Packets    bool
	Receivers  bool
	Deliveries bool
	Report     bool
}

func outputKeys() []key {
	return []key{
		newKey("output.packets", "true", boolean, func(s *Settings) *bool { return &s.Output.Packets }).inert(),
		newKey("output.receivers", "true", boolean, func(s *Settings) *bool { return &s.Output.Receivers }).inert(),
		newKey("output.deliveries", "false", boolean, func(s *Settings) *bool { return &s.Output.Deliveries }).inert(),
		newKey("output.report", "true", boolean, func(s *Settings) *bool { return &s.Output.Report }).inert(),
	}
}
