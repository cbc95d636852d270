package io.gatehouse.config.declaration;

import java.nio.file.Path;

/** A value that was read from a file. When the file changes, the configuration is loaded again. */
public record FromFile<T>(Path file, T content) {}
