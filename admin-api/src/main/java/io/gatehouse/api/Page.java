package io.gatehouse.api;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** A part of a list. {@code next} is the value of {@code after} for the following part, and is missing in the last. */
public record Page<T>(List<T> items, @Nullable String next) {}
