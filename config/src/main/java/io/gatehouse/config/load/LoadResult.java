package io.gatehouse.config.load;

import io.gatehouse.config.diagnostic.Diagnostic;
import io.gatehouse.config.model.GatewayConfig;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** A configuration if it has no errors, and either way all findings and the files that were read. */
public record LoadResult(Optional<GatewayConfig> config, List<Diagnostic> diagnostics, Set<Path> files) {

    public String report() {
        return diagnostics.stream().map(Diagnostic::toString).collect(Collectors.joining("\n"));
    }
}
