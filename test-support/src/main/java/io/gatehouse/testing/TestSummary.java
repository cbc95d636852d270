package io.gatehouse.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import org.w3c.dom.Element;
import org.w3c.dom.NodeList;
import org.xml.sax.SAXException;

/** The last lines of {@code mvn verify}: what was skipped and why, and what failed, from the reports of all modules. */
public final class TestSummary {
    private final Map<String, Set<String>> skippedByReason = new TreeMap<>();
    private final Set<String> failures = new TreeSet<>();
    private int passed;
    private int failed;
    private int skipped;
    private boolean wildFlyRan;
    private boolean installRan;

    private TestSummary() {}

    /** Takes the project's folder and the time at which the build began. */
    public static void main(String[] arguments) throws Exception {
        Path project = Path.of(arguments[0]).normalize();
        String summary = (System.getProperty("long") == null ? "Not run: the long tests. Use -Dlong.\n" : "")
                + of(project, Instant.parse(arguments[1]));
        Files.writeString(Files.createDirectories(project.resolve("target")).resolve("test-summary.txt"), summary);
        System.out.print("\n" + summary);
    }

    static String of(Path project, Instant buildStart) throws IOException, ParserConfigurationException, SAXException {
        TestSummary summary = new TestSummary();
        for (Path report : reports(project)) {
            if (!Files.getLastModifiedTime(report).toInstant().isBefore(buildStart)) {
                summary.read(report);
            }
        }
        return summary.text();
    }

    private static List<Path> reports(Path project) throws IOException {
        // As deep as module/target/surefire-reports/TEST-name.xml.
        try (Stream<Path> files = Files.walk(project, 4)) {
            return files.filter(file -> file.toString().matches(".*-reports.TEST-[^/]*\\.xml"))
                    .toList();
        }
    }

    private void read(Path report) throws IOException, ParserConfigurationException, SAXException {
        wildFlyRan |= report.toString().endsWith("-wildfly.xml");
        installRan |= report.toString().endsWith("-install.xml");
        NodeList tests = DocumentBuilderFactory.newDefaultInstance()
                .newDocumentBuilder()
                .parse(report.toFile())
                .getElementsByTagName("testcase");
        if (tests.getLength() == 0) {
            readAbortedClass(report);
        }
        for (int i = 0; i < tests.getLength(); i++) {
            Element test = (Element) tests.item(i);
            if (has(test, "failure") || has(test, "error")) {
                failed++;
                failures.add(name(test) + "\n    " + report);
            } else if (has(test, "skipped")) {
                skip(name(test), reason(test));
            } else {
                passed++;
            }
        }
    }

    private void readAbortedClass(Path report) throws IOException {
        String name = report.getFileName().toString().replaceAll("^TEST-|\\.xml$", "");
        Path output = report.resolveSibling(name + "-output.txt");
        String printed = Files.exists(output) ? new String(Files.readAllBytes(output), UTF_8) : "";
        printed.lines()
                .filter(line -> line.contains(" is missing. "))
                .findFirst()
                .ifPresent(reason -> skip(name.replaceFirst(".*\\.", ""), reason));
    }

    private void skip(String test, String reason) {
        skipped++;
        skippedByReason.computeIfAbsent(reason, any -> new TreeSet<>()).add(test);
    }

    private static boolean has(Element test, String outcome) {
        return test.getElementsByTagName(outcome).getLength() > 0;
    }

    private static String name(Element test) {
        String method = test.getAttribute("name").replaceFirst("[(\\[{].*", "");
        return test.getAttribute("classname").replaceAll(".*\\.|\\(.*", "") + (method.isEmpty() ? "" : "." + method);
    }

    /** A disabled test has a message, and an aborted one a stack trace. */
    private static String reason(Element test) {
        Element skip = (Element) test.getElementsByTagName("skipped").item(0);
        return (skip.getAttribute("message") + "\n" + skip.getTextContent())
                .strip()
                .lines()
                .findFirst()
                .orElse("No reason was given.")
                .replaceFirst("^(\\S+Exception: )?(Assumption failed: )?", "");
    }

    private String text() {
        List<String> lines = new ArrayList<>();
        skippedByReason.forEach((reason, tests) -> {
            lines.add("Skipped: " + reason);
            tests.forEach(test -> lines.add("    " + test));
        });
        if (!wildFlyRan) {
            lines.add("Not run: the suite on WildFly. Unpack WildFly, and set WILDFLY_HOME to its folder.");
        }
        if (!installRan) {
            lines.add("Not run: the tests of installing. Use -Dinstall, with PAYARA_HOME and WILDFLY_HOME.");
        }
        failures.forEach(failure -> lines.add("Failed: " + failure));
        lines.add("Tests: %d passed, %d failed, %d skipped\n".formatted(passed, failed, skipped));
        return String.join("\n", lines);
    }
}
