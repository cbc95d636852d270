package io.gatehouse.web.feature.modsecurity;

import io.gatehouse.config.diagnostic.Diagnostics;
import io.gatehouse.config.diagnostic.Location;
import io.gatehouse.config.xml.SavedText;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.PatternSyntaxException;
import java.util.stream.StreamSupport;

/**
 * Reads a rule file and all that it includes into one list. The library would do so too, but it knows neither Apache's
 * IncludeOptional nor files as Windows saves them, and would not tell which files it has read.
 */
final class RuleFiles {
    private static final int MAX_DEPTH = 10;
    private static final int MAX_FILES = 1000;
    private static final long MAX_BYTES = 16 << 20;
    private static final Set<String> READ_A_FILE =
            Set.of("pmf", "pmfromfile", "ipmatchf", "ipmatchfromfile", "inspectfile", "validateschema", "validatedtd");
    private static final Set<String> NAME_A_FILE = Set.of("secunicodemapfile", "secgeolookupdb", "secrulescript");
    private static final Set<String> APACHES_OWN =
            Set.of("secrequestbodyinmemorylimit", "secserversignature", "secstatusengine");

    private final Diagnostics diagnostics;
    private final List<Directive> directives = new ArrayList<>();
    private int files;
    private long bytes;

    private RuleFiles(Diagnostics diagnostics) {
        this.diagnostics = diagnostics;
    }

    /** Every file that they need is noted in the diagnostics. */
    static List<Directive> read(Path file, Diagnostics diagnostics) {
        RuleFiles reader = new RuleFiles(diagnostics);
        reader.read(file, new Location(file.toString(), 0), 0);
        return reader.directives;
    }

    private void read(Path file, Location named, int depth) {
        diagnostics.dependsOn(file);
        List<String> lines;
        try {
            bytes += Files.size(file);
            if (depth > MAX_DEPTH || ++files > MAX_FILES || bytes > MAX_BYTES || !Files.isRegularFile(file)) {
                diagnostics.error(
                        named,
                        "Rules may be in " + MAX_FILES + " files of 16 MB together, included " + MAX_DEPTH + " deep.");
                return;
            }
            lines = SavedText.decode(Files.readAllBytes(file), () -> {}).lines().toList();
        } catch (IOException e) {
            diagnostics.error(named, file + " cannot be read.");
            return;
        }
        for (int next = 0; next < lines.size(); ) {
            int first = next;
            StringBuilder text = new StringBuilder(lines.get(next++).strip());
            while (!text.isEmpty() && text.charAt(text.length() - 1) == '\\' && next < lines.size()) {
                text.setLength(text.length() - 1);
                text.append(lines.get(next++).stripTrailing());
            }
            if (!text.isEmpty() && text.charAt(0) != '#') {
                take(new Directive(file, first + 1, text.toString()), depth);
            }
        }
    }

    private void take(Directive directive, int depth) {
        String name = directive.name();
        if (name.equals("include") || name.equals("includeoptional")) {
            List<Path> found = matching(
                    directive.file().resolveSibling(directive.argument()).normalize());
            if (found.isEmpty() && name.equals("include")) {
                diagnostics.error(directive.location(), "No file matches " + directive.argument() + ".");
            }
            found.forEach(file -> read(file, directive.location(), depth + 1));
        } else if (!name.startsWith("sec")) {
            // The line is not repeated: the file may be anything.
            diagnostics.error(directive.location(), "This is no directive of ModSecurity.");
        } else if (APACHES_OWN.contains(name)) {
            diagnostics.warning(directive.location(), "This directive is for Apache's module, and has no effect.");
        } else {
            directives.add(withWholePath(directive));
        }
    }

    private List<Path> matching(Path pattern) {
        Path folder = pattern.getParent();
        if (folder == null || !pattern.getFileName().toString().matches(".*[*?].*")) {
            diagnostics.dependsOn(pattern);
            return Files.exists(pattern) ? List.of(pattern) : List.of();
        }
        diagnostics.dependsOn(folder);
        try (DirectoryStream<Path> found =
                Files.newDirectoryStream(folder, pattern.getFileName().toString())) {
            return StreamSupport.stream(found.spliterator(), false)
                    .filter(file -> !file.getFileName().toString().startsWith("."))
                    .sorted()
                    .toList();
        } catch (IOException | PatternSyntaxException e) {
            return List.of();
        }
    }

    /** A relative name starts from the directive's own file, which the library never sees. */
    private Directive withWholePath(Directive directive) {
        String text = directive.text();
        Optional<Directive.Operator> operator =
                directive.operator().filter(found -> READ_A_FILE.contains(found.name()));
        String written = operator.map(found -> found.argument().strip())
                .orElse(
                        NAME_A_FILE.contains(directive.name())
                                ? directive.argument().split("\\s")[0]
                                : "");
        if (written.isEmpty() || written.contains("://") || written.contains("\0")) {
            return directive;
        }
        Path file = directive.file().resolveSibling(written).normalize();
        diagnostics.dependsOn(file);
        int start = operator.map(Directive.Operator::start)
                .orElse(text.indexOf(written, directive.name().length()));
        return directive.with(text.substring(0, start) + file + text.substring(start + written.length()));
    }
}
