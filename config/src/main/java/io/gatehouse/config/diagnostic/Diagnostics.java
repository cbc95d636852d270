package io.gatehouse.config.diagnostic;

import java.nio.file.Path;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Collects findings, so that an operator sees all of them in one run. */
public final class Diagnostics {
    private final Set<Diagnostic> findings = new LinkedHashSet<>();
    private final Set<Path> files = new HashSet<>();

    private final Optional<Path> restricted;

    public Diagnostics() {
        this(Optional.empty());
    }

    /** {@code restricted} is the folder of a configuration that may not reach beyond the gateway: a revision, without allow-exec. */
    public Diagnostics(Optional<Path> restricted) {
        this.restricted = restricted.map(folder -> folder.toAbsolutePath().normalize());
    }

    public boolean isRestricted() {
        return restricted.isPresent();
    }

    public boolean isInRestrictedFolder(Path file) {
        return restricted.filter(file.toAbsolutePath().normalize()::startsWith).isPresent();
    }

    /** Notes a file that the configuration depends on. */
    public void dependsOn(Path file) {
        files.add(file);
    }

    public Set<Path> files() {
        return Set.copyOf(files);
    }

    public void error(Location location, String message) {
        findings.add(new Diagnostic(Diagnostic.Severity.ERROR, location, message));
    }

    public void warning(Location location, String message) {
        findings.add(new Diagnostic(Diagnostic.Severity.WARNING, location, message));
    }

    public long errorCount() {
        return findings.stream().filter(Diagnostic::isError).count();
    }

    public List<Diagnostic> inFileOrder() {
        return findings.stream()
                .sorted(Comparator.comparing(
                                (Diagnostic finding) -> finding.location().file())
                        .thenComparingInt(finding -> finding.location().line()))
                .toList();
    }
}
