package io.gatehouse.web.feature.lua.engine;

import java.time.Duration;

/** What one call of a hook may use. {@code time} is processor time, so waiting does not count. */
public record Limits(long instructions, Duration time, long memory) {}
