package config

// Output says which of the larger outputs to write.
type Output struct {
	Packets    bool
	Receivers  bool
	Deliveries bool
	Report     bool
	Sites      []string
}

func outputKeys() []key {
	return []key{
		menuKey("output.packets", "true", trueOrFalse(),
			func(s *Settings) *bool { return &s.Output.Packets }).inert(),
		menuKey("output.receivers", "true", trueOrFalse(),
			func(s *Settings) *bool { return &s.Output.Receivers }).inert(),
		menuKey("output.deliveries", "false", trueOrFalse(),
			func(s *Settings) *bool { return &s.Output.Deliveries }).inert(),
		menuKey("output.report", "true", trueOrFalse(),
			func(s *Settings) *bool { return &s.Output.Report }).inert(),
		// Not inert, because only a run knows the tree, and so it records each receiver's site.
		newKey("output.sites", "", many(anyText), func(s *Settings) *[]string { return &s.Output.Sites }),
	}
}
