package io.gatehouse.it.install;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import java.util.zip.ZipInputStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.json.Json;

/** The archive's parts list, against the files that are really in it. */
@Tag("install")
class PartsListIT {
    @TempDir
    Path folder;

    /** File names by SHA-256. */
    private final Map<String, String> shipped = new HashMap<>();

    @Test
    void itListsEveryLibraryThatIsShippedAndNoOther() throws Exception {
        Archive.unpackInto(folder);
        Path archive = folder.resolve("gatehouse");
        try (Stream<Path> files = Files.walk(archive)) {
            for (Path file : files.filter(Files::isRegularFile).toList()) {
                note(file.getFileName().toString(), Files.readAllBytes(file));
            }
        }
        Map<String, Object> list =
                new Json().toType(Files.readString(archive.resolve("gatehouse.cdx.json")), Json.MAP_TYPE);
        assertThat(list).containsEntry("bomFormat", "CycloneDX");
        Map<String, String> listed = new HashMap<>();
        for (Map<?, ?> part : objects(list.get("components"))) {
            if (!"io.gatehouse".equals(part.get("group"))) {
                objects(part.get("hashes")).stream()
                        .filter(hash -> "SHA-256".equals(hash.get("alg")))
                        .forEach(hash ->
                                listed.put((String) hash.get("content"), part.get("name") + "-" + part.get("version")));
            }
        }

        try (ZipFile server = new ZipFile(
                archive.resolve("server/gatehouse-payara-embedded.jar").toFile())) {
            String origin = server.getComment().replaceAll("^Made from |\\.zip$", "");
            assertThat(listed.values().remove(origin)).as(origin).isTrue();
        }
        assertThat(shipped.values()).anyMatch(name -> name.startsWith("primefaces"));
        assertThat(onlyIn(shipped, listed)).as("shipped, but not listed").isEmpty();
        assertThat(onlyIn(listed, shipped)).as("listed, but not shipped").isEmpty();
    }

    private void note(String name, byte[] content) throws IOException, NoSuchAlgorithmException {
        if (name.endsWith(".ear") || name.endsWith(".war")) {
            try (ZipInputStream zip = new ZipInputStream(new ByteArrayInputStream(content))) {
                for (ZipEntry entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
                    note(entry.getName().replaceFirst(".*/", ""), zip.readAllBytes());
                }
            }
        } else if (name.endsWith(".jar") && !name.startsWith("gatehouse")) {
            shipped.put(
                    HexFormat.of()
                            .formatHex(MessageDigest.getInstance("SHA-256").digest(content)),
                    name);
        }
    }

    private static List<Map<?, ?>> objects(Object array) {
        return ((List<?>) array)
                .stream().<Map<?, ?>>map(each -> (Map<?, ?>) each).toList();
    }

    private static List<String> onlyIn(Map<String, String> one, Map<String, String> other) {
        return one.keySet().stream()
                .filter(hash -> !other.containsKey(hash))
                .map(one::get)
                .toList();
    }
}
