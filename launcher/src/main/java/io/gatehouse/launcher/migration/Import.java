package io.gatehouse.launcher.migration;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.gatehouse.config.declaration.Declaration;
import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.edit.Site;
import io.gatehouse.config.edit.Sites;
import io.gatehouse.config.edit.WebXml;
import io.gatehouse.config.revision.ConfigFiles;
import io.gatehouse.launcher.Failure;
import io.gatehouse.web.dispatch.ComponentCatalog;
import java.io.IOException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** One import. It changes only paths in the files, as text, so that all else in them stays. */
final class Import {
    private static final Pattern ABSOLUTE = Pattern.compile("(?<=^|[\\s,]|(?i:localTemplate):)/[^\\s,]+");
    private static final Pattern KEY_FILE =
            Pattern.compile("(?<=[\\s,>\"'])/[\\w./@+-]+\\.(pem|crt|cer|der|key|p12|jks)(?=[\\s,<\"'])");
    private static final Pattern IN_RULES = Pattern.compile(
            "(?im)^[ \\t]*(?:Include(?:Optional)?|SecUnicodeMapFile)\\s+\"?([^\\s\"]+)|^[^#\\n]*@(?:pmf|pmFromFile|ipMatchF|ipMatchFromFile)\\s+([^\\s\"]+)");
    private static final String IMPORTED = "WEB-INF/imported";

    private final Path instance;
    private final Path config;
    private final InstanceFiles files;
    private final List<Declaration> declarations = new ComponentCatalog().declarations();

    /** The copy of each docBase. */
    private final Map<Path, Path> docBases = new LinkedHashMap<>();

    private final Set<Path> ruleFiles = new HashSet<>();

    final Set<String> realms = new TreeSet<>();
    final Set<String> copied = new LinkedHashSet<>();
    final Set<String> missing = new LinkedHashSet<>();

    Import(Path instance, Path config) {
        this.instance = instance.toAbsolutePath().normalize();
        this.config = config.toAbsolutePath().normalize();
        this.files = new InstanceFiles(instance);
    }

    void run() throws IOException {
        Path navajo = Stream.of("conf/navajo.xml", "navajo.xml")
                .map(instance::resolve)
                .filter(Files::exists)
                .findFirst()
                .orElseThrow(() -> new Failure(instance
                        + " has no conf/navajo.xml. Name the instance's folder, such as /var/opt/nevisproxy/default."));
        ConfigFiles hosts = ConfigFiles.NONE.with("navajo.xml", Files.readAllBytes(navajo));
        Map<Site, Path> found = new LinkedHashMap<>();
        new Sites(hosts).list().forEach(site -> found.put(site, docBase(site)));
        Files.createDirectories(config);
        for (Map.Entry<Site, Path> site : found.entrySet()) {
            if (!docBases.containsKey(site.getValue())) {
                Path copy = config.resolve(site.getValue().getFileName());
                docBases.put(site.getValue(), Files.exists(copy) ? Path.of(copy + "-" + docBases.size()) : copy);
                copy(site.getValue(), requireNonNull(docBases.get(site.getValue())));
            }
            hosts = new Sites(hosts)
                    .configure(
                            site.getKey().name(),
                            Map.of(
                                    "docBase",
                                    requireNonNull(docBases.get(site.getValue()))
                                            .getFileName()
                                            .toString()));
        }
        String text = hosts.text("navajo.xml");
        for (String key : all(KEY_FILE, text)) {
            text = withCopyOf(key, text, config, config.resolve("keys"));
        }
        write(config.resolve("navajo.xml"), text);
        for (Path copy : docBases.values()) {
            importContext(copy);
        }
        write(
                config.resolve("auth.xml"),
                realms.stream()
                        .map(realm -> "  <Realm name=\"" + realm + "\"/>\n")
                        .collect(Collectors.joining("", "<auth>\n", "</auth>\n")));
    }

    private Path docBase(Site site) {
        return Stream.of(site.attributes().getOrDefault("docBase", "work"), "host-" + site.host())
                .flatMap(written -> files.locate(written).stream())
                .filter(folder -> Files.exists(folder.resolve("WEB-INF/web.xml")))
                .findFirst()
                .orElseThrow(() -> new Failure("The docBase of " + site.name() + " is not in " + instance
                        + ", nor is host-" + site.host() + "/WEB-INF/web.xml."));
    }

    private void importContext(Path docBase) throws IOException {
        Path file = docBase.resolve("WEB-INF/web.xml");
        WebXml xml = new WebXml(read(file));
        Set<String> paths = new LinkedHashSet<>();
        List<String> rules = new ArrayList<>();
        for (Declaration declaration : declarations) {
            for (WebXml.Component component : xml.components(declaration.kind())) {
                for (Parameter<?> parameter : component.type().equals(declaration.name())
                        ? declaration.parameters()
                        : List.<Parameter<?>>of()) {
                    String value = component.value(parameter);
                    if (parameter.name().equals("Realm") && value.matches("[\\w.-]+")) {
                        realms.add(value);
                    } else if (parameter.name().equals("FileCache.RootDirectory")) {
                        // A cache starts empty, in the gateway's home.
                        xml.set(component.kind(), component.name(), parameter, "");
                    } else if (parameter.type().name().matches(".*\\b(file|folder|key reference)\\b.*")) {
                        paths.addAll(all(ABSOLUTE, value));
                        rules.addAll(parameter.name().equals("ConfigFile") ? List.of(value) : List.of());
                    }
                }
            }
        }
        String text = xml.toString();
        paths.addAll(all(KEY_FILE, text));
        for (String path : paths) {
            text = withCopyOf(path, text, docBase, docBase.resolve(IMPORTED));
        }
        write(file, text);
        for (String written : rules) {
            Optional<Path> original = files.locate(written);
            if (original.isPresent()) {
                importRules(original.get(), docBase.resolve(IMPORTED));
            }
        }
    }

    /** Copies what a rule file includes or reads. A relative name needs no change, since the copies keep their places. */
    private void importRules(Path original, Path outside) throws IOException {
        Path copy = placeOf(original, outside);
        if (isSystems(original) || !Files.isRegularFile(copy) || !ruleFiles.add(copy)) {
            return;
        }
        String text = read(copy);
        for (MatchResult found : IN_RULES.matcher(text).results().toList()) {
            String written = requireNonNullElse(found.group(1), found.group(2));
            String fixed = written.replaceFirst("/?[^/]*[*?][^/]*$", "");
            Optional<Path> named = written.startsWith("/")
                    ? files.locate(fixed)
                    : Optional.of(original.resolveSibling(fixed).normalize()).filter(Files::exists);
            if (named.isEmpty() && !written.contains("://")) {
                missing.add(written);
            }
            if (named.isEmpty() || isSystems(named.get())) {
                continue;
            }
            Path place = placeOf(named.get(), outside);
            copy(named.get(), place);
            String relative = requireNonNull(copy.getParent()).relativize(place).toString();
            text = fixed.isEmpty()
                    ? text
                    : replace(text, written, (relative.isEmpty() ? "." : relative) + written.substring(fixed.length()));
            try (Stream<Path> included = Files.walk(named.get(), 1, FileVisitOption.FOLLOW_LINKS)) {
                for (Path each : found.group(1) == null
                        ? List.<Path>of()
                        : included.filter(path -> path.equals(named.get())
                                        || path.toString().endsWith(".conf"))
                                .toList()) {
                    importRules(each, outside);
                }
            }
        }
        if (!text.equals(read(copy))) {
            write(copy, text);
        }
    }

    /** A package keeps these up to date. */
    private static boolean isSystems(Path file) {
        return file.startsWith("/usr/share")
                || file.startsWith("/etc/modsecurity")
                || file.startsWith("/etc/ssl/certs");
    }

    /** The text with the path replaced by that of its copy, which is relative to {@code base}. */
    private String withCopyOf(String written, String text, Path base, Path outside) throws IOException {
        Optional<Path> original = files.locate(written);
        if (original.isEmpty()) {
            missing.add(written);
        }
        if (original.isEmpty() || isSystems(original.get())) {
            return text;
        }
        Path place = placeOf(original.get(), outside);
        copy(original.get(), place);
        String relative = base.relativize(place).toString();
        return replace(text, written, relative.isEmpty() ? "." : relative);
    }

    private Path placeOf(Path original, Path outside) {
        return docBases.entrySet().stream()
                .filter(docBase -> original.startsWith(docBase.getKey()))
                .map(docBase -> docBase.getValue().resolve(docBase.getKey().relativize(original)))
                .findFirst()
                .orElseGet(() -> outside.resolve(
                        (original.startsWith(instance) ? instance : original.getRoot()).relativize(original)));
    }

    private void copy(Path original, Path place) throws IOException {
        if (!Files.exists(place)) {
            copied.add(original + " to " + config.relativize(place));
        }
        files.copy(original, place);
    }

    private static String replace(String text, String path, String instead) {
        return text.replaceAll(
                "(?<![\\w./-])" + Pattern.quote(path) + "(?![\\w./*-])", Matcher.quoteReplacement(instead));
    }

    private static List<String> all(Pattern pattern, String text) {
        return pattern.matcher(text.replaceAll("(?s)<!--.*?-->", ""))
                .results()
                .map(MatchResult::group)
                .distinct()
                .toList();
    }

    private static String read(Path file) throws IOException {
        return ConfigFiles.NONE.with("file", Files.readAllBytes(file)).text("file");
    }

    private static void write(Path file, String text) throws IOException {
        Files.write(file, ConfigFiles.NONE.with("file", text).bytes("file"));
    }
}
