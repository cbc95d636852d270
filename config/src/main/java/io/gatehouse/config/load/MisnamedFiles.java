package io.gatehouse.config.load;

import io.gatehouse.config.diagnostic.Diagnostics;
import io.gatehouse.config.diagnostic.Location;
import io.gatehouse.config.xml.SavedText;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Finds files that were meant to be read and are not. auth.xml and navajo.xml are optional, so nothing else would. */
record MisnamedFiles(Diagnostics diagnostics) {
    private static final int BYTES_LOOKED_AT = 16 << 10;
    /** Spaces, and the endings that an editor or a file manager adds or hides. */
    private static final Pattern ACCIDENTS =
            Pattern.compile("[\\s\\p{Z}\\p{Cf}]|(?<=\\.xml)(\\.xml|\\.txt|\\.)+$", Pattern.CASE_INSENSITIVE);

    /** A link that leads nowhere counts, so that reading it fails aloud. */
    static boolean isThere(Path file) {
        return Files.exists(file, LinkOption.NOFOLLOW_LINKS);
    }

    /** Refuses another spelling of the file's name, or only warns of it if the file itself is there too. */
    void checkSpelling(Path expected) {
        String name = String.valueOf(expected.getFileName());
        for (Path file : filesIn(expected.resolveSibling(""))) {
            if (isSpelling(file, name) && !isSame(file, expected)) {
                diagnostics.dependsOn(file);
                if (isThere(expected)) {
                    diagnostics.warning(whole(file), "This file is not read; " + name + " beside it is.");
                } else {
                    diagnostics.error(
                            whole(file),
                            "This file would not be read. Rename it to exactly " + name + ", or remove it.");
                }
            }
        }
    }

    /** If the file is missing, warns of files in the folders that have its root element under another name. */
    void checkContent(Path expected, String rootElement, List<Path> folders) {
        if (isThere(expected)) {
            return;
        }
        String name = String.valueOf(expected.getFileName());
        Pattern likely = Pattern.compile(".*\\.xml|" + rootElement + ".*", Pattern.CASE_INSENSITIVE);
        folders.stream()
                .map(folder -> folder.toAbsolutePath().normalize())
                .distinct()
                .flatMap(folder -> filesIn(folder).stream())
                .filter(file ->
                        likely.matcher(String.valueOf(file.getFileName())).matches())
                .filter(file -> !(isSpelling(file, name)
                        && file.resolveSibling(name)
                                .equals(expected.toAbsolutePath().normalize())))
                .filter(file -> hasRoot(file, rootElement))
                .forEach(file -> diagnostics.warning(
                        whole(file),
                        "This file is not read. <" + rootElement + "> counts only in a file named " + name
                                + ", in the configuration's top folder."));
    }

    private static boolean isSpelling(Path file, String name) {
        return ACCIDENTS
                .matcher(String.valueOf(file.getFileName()))
                .replaceAll("")
                .equalsIgnoreCase(name);
    }

    /** Where the file system ignores letter case, another spelling is the file itself. */
    private static boolean isSame(Path file, Path expected) {
        try {
            return Files.isSameFile(file, expected);
        } catch (IOException missing) {
            return false;
        }
    }

    private static boolean hasRoot(Path file, String element) {
        try (InputStream in = Files.newInputStream(file)) {
            return Pattern.compile("(?s)\\A(?>\\s+|<\\?.*?\\?>|<!--.*?-->|<!DOCTYPE[^>]*>)*+<" + element + "[\\s>]")
                    .matcher(SavedText.decode(in.readNBytes(BYTES_LOOKED_AT), () -> {}))
                    .find();
        } catch (IOException unreadable) {
            return false;
        }
    }

    private static List<Path> filesIn(Path folder) {
        try (Stream<Path> entries = Files.list(folder)) {
            return entries.filter(Files::isRegularFile).sorted().toList();
        } catch (IOException noFolder) {
            return List.of();
        }
    }

    private static Location whole(Path file) {
        return new Location(file.toString(), 0);
    }
}
