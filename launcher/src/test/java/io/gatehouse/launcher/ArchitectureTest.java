package io.gatehouse.launcher;

import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.ArchConfiguration;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import io.gatehouse.web.core.exchange.Downstream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Holds the layout that docs/architecture.md describes. It runs here because every module has been built by now. */
class ArchitectureTest {
    private static final Pattern SERVER_NAMES =
            Pattern.compile("(?i)payara|glassfish|grizzly|catalina|wildfly|undertow|jboss");
    private static final Pattern MAY_KNOW_SERVERS =
            Pattern.compile(".*/io/gatehouse/(web/entry|persistence|launcher|payara)/.*");

    private static JavaClasses code;

    @BeforeAll
    static void readTheModules() throws IOException {
        ArchConfiguration.get().setResolveMissingDependenciesFromClassPath(false);
        code = new ClassFileImporter().importPaths(inEachModule("target/classes"));
    }

    private static List<Path> inEachModule(String folder) throws IOException {
        try (Stream<Path> modules = Files.list(Path.of(".."))) {
            return modules.filter(module ->
                            !module.endsWith("test-support") && Files.isDirectory(module.resolve("src/main/java")))
                    .map(module -> module.resolve(folder))
                    .toList();
        }
    }

    private static List<Path> sources() throws IOException {
        List<Path> sources = new ArrayList<>();
        for (Path root : inEachModule("src/main/java")) {
            try (Stream<Path> files = Files.walk(root)) {
                files.filter(Files::isRegularFile).forEach(sources::add);
            }
        }
        assertThat(sources).isNotEmpty();
        return sources;
    }

    @Test
    void eachFloorOfWebUsesOnlyThoseBelowIt() {
        layeredArchitecture()
                .consideringOnlyDependenciesInLayers()
                .layer("entry")
                .definedBy("io.gatehouse.web.entry..")
                .layer("dispatch")
                .definedBy("io.gatehouse.web.dispatch..")
                .layer("feature")
                .definedBy("io.gatehouse.web.feature..")
                .layer("core")
                .definedBy("io.gatehouse.web.core..")
                .whereLayer("entry")
                .mayOnlyAccessLayers("dispatch", "core")
                .whereLayer("dispatch")
                .mayOnlyAccessLayers("core")
                .whereLayer("feature")
                .mayOnlyAccessLayers("core")
                .whereLayer("core")
                .mayNotAccessAnyLayer()
                .check(code);
        classes()
                .that()
                .resideInAPackage("io.gatehouse.web..")
                .should()
                .resideInAnyPackage("..web.entry..", "..web.dispatch..", "..web.feature.*..", "..web.core..")
                .check(code);
    }

    @Test
    void noFeatureUsesAnother() {
        slices().matching("io.gatehouse.web.feature.(*)..")
                .should()
                .notDependOnEachOther()
                .check(code);
    }

    @Test
    void packagesFormNoCircles() {
        slices().matching("io.gatehouse.(**)").should().beFreeOfCycles().check(code);
    }

    @Test
    void httpAndMarkupKnowNoServer() {
        noClasses()
                .that()
                .resideInAnyPackage("io.gatehouse.http..", "io.gatehouse.markup..")
                .should()
                .dependOnClassesThat(resideInAnyPackage("jakarta.servlet..", "io.netty.."))
                .check(code);
    }

    @Test
    void onlyEntryImplementsAWayIn() {
        classes()
                .that()
                .implement(Downstream.class)
                .should()
                .resideInAPackage("..web.entry..")
                .check(code);
    }

    /** The servers are reached by reflection, which no import shows, so this reads the sources. */
    @Test
    void onlyEntryPersistenceAndTheLauncherKnowAServer() throws IOException {
        for (Path source : sources()) {
            if (!MAY_KNOW_SERVERS.matcher(source.toString().replace('\\', '/')).matches()) {
                assertThat(SERVER_NAMES.matcher(Files.readString(source)).find())
                        .as("%s names a server", source)
                        .isFalse();
            }
        }
    }

    @Test
    void everyPackageSaysWhatItIsFor() throws IOException {
        assertThat(sources().stream()
                        .map(Path::getParent)
                        .distinct()
                        .filter(folder -> !Files.exists(folder.resolve("package-info.java"))))
                .isEmpty();
    }
}
