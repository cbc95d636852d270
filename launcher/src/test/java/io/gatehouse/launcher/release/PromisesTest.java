package io.gatehouse.launcher.release;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.tokens.links.IndirectReferences;
import io.gatehouse.tokens.links.LinkKeys;
import io.gatehouse.tokens.links.OpaqueIds;
import io.gatehouse.tokens.links.SealedState;
import io.gatehouse.tokens.links.SignedLinks;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.ObjectInputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Base64;
import java.util.Collection;
import java.util.HexFormat;
import java.util.List;
import java.util.Properties;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * What was written against a release keeps working. Today's lists are left in target/interfaces, from where a new
 * release copies them into its folder. ReleaseIT runs a gateway on what the release stored.
 */
class PromisesTest {
    private static final Path RELEASE = Path.of("../arquillian-tests/src/test/resources/releases/0.1");
    private static final Pattern OWN_TYPE = Pattern.compile("io\\.gatehouse(\\.[a-z0-9]+)+\\.[A-Z][\\w$]*");

    @Test
    void theFilesOfTheReleaseNeverChange() throws Exception {
        assertThat(checksum(RELEASE, ".*"))
                .as("The folder is what the release wrote. A new format gets a folder beside it.")
                .isEqualTo("9e5c15225eb48cfaedc18406c5ef1d420b3ed9b1bf8046e679383d7b8909193d");
        assertThat(checksum(Path.of("../db/src/main/resources"), "V[1-4]__.*"))
                .as("A released migration is never edited. Add a new one.")
                .isEqualTo("dc30f7444391b2c60a506ce6c93fdd0b9567fb93dbdc7e2c5ef5e5222dbf4c6e");
    }

    @Test
    void noPublicSignatureIsGone() throws Exception {
        assertKept("java.txt", JavaInterfaces.list());
    }

    @Test
    void noCommandOrOptionIsGone() throws Exception {
        assertKept("commands.txt", CommandInterfaces.list());
    }

    @Test
    void noComponentOrParameterIsGone() throws IOException {
        assertKept("components.txt", ComponentInterfaces.list());
    }

    @Test
    void offeringLessOrDemandingMoreBreaksThePromise() {
        Released released = new Released(List.of("run | --db", "run | --home", "run | demands --db"));
        assertThat(released.brokenBy(List.of("run | --db", "run | --home", "run | --new", "walk | demands --way")))
                .isEmpty();
        assertThat(released.brokenBy(List.of("run | --db", "run | demands --new")))
                .containsExactly("Gone: run | --home", "New: run | demands --new");
    }

    @Test
    void everyTypeThatASignatureOrTheManualNamesIsPublic() throws Exception {
        Set<String> lines = JavaInterfaces.list();
        StringBuilder text = new StringBuilder(String.join("\n", lines));
        try (Stream<Path> pages = Files.list(Path.of("../docs"))) {
            for (Path page : pages.filter(Files::isRegularFile).toList()) {
                if (!page.endsWith("architecture.md")) {
                    text.append('\n').append(Files.readString(page));
                }
            }
        }
        assertThat(OWN_TYPE.matcher(text).results().map(MatchResult::group).distinct())
                .isSubsetOf(lines.stream().map(Released::owner).collect(Collectors.toSet()));
    }

    @Test
    void whatApplicationsMadeWithTheLinkToolsStillOpens() throws Exception {
        Properties issued = new Properties();
        try (InputStream in = Files.newInputStream(RELEASE.resolve("issued.properties"))) {
            issued.load(in);
        }
        LinkKeys keys = LinkKeys.of(issued.getProperty("tools.key"));
        String[] link = issued.getProperty("tools.signed").split("\\?", 2);
        assertThat(new SignedLinks(keys).verify(link[0], link[1])).isTrue();
        assertThat(new SealedState(keys).open(issued.getProperty("tools.state"), "checkout"))
                .contains("basket=17");
        assertThat(new OpaqueIds(keys, "order").reveal(issued.getProperty("tools.id")))
                .hasValue(35);
        try (ObjectInputStream session = new ObjectInputStream(
                new ByteArrayInputStream(Base64.getDecoder().decode(issued.getProperty("tools.references"))))) {
            assertThat(((IndirectReferences<?>) session.readObject())
                            .resolve(issued.getProperty("tools.name"))
                            .map(String::valueOf))
                    .contains("35");
        }
    }

    private static void assertKept(String list, Collection<String> today) throws IOException {
        Files.write(Files.createDirectories(Path.of("target/interfaces")).resolve(list), today);
        assertThat(new Released(Files.readAllLines(RELEASE.resolve("interfaces").resolve(list))).brokenBy(today))
                .isEmpty();
    }

    private static String checksum(Path folder, String names) throws IOException, NoSuchAlgorithmException {
        MessageDigest digest = MessageDigest.getInstance("SHA-256");
        try (Stream<Path> files = Files.walk(folder)) {
            for (Path file : files.filter(Files::isRegularFile)
                    .filter(any -> String.valueOf(any.getFileName()).matches(names))
                    .sorted()
                    .toList()) {
                digest.update((folder.relativize(file) + "\n" + Files.size(file) + "\n").getBytes(UTF_8));
                digest.update(Files.readAllBytes(file));
            }
        }
        return HexFormat.of().formatHex(digest.digest());
    }
}
