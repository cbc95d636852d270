package io.gatehouse.launcher.run;

import io.gatehouse.launcher.Distribution;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import java.util.zip.ZipOutputStream;

/**
 * The EAR without the libraries that the embedded server has on its class path anyway. Payara would unpack them, and
 * read every class in them in search of annotations.
 */
final class SlimEar {
    private static final Pattern LIBRARY = Pattern.compile("lib/(?!gatehouse-)([\\w.-]+)\\.jar");

    private SlimEar() {}

    static Path writeTo(Path folder) throws IOException {
        Path slim = folder.resolve("gatehouse.ear");
        try (ZipFile whole = new ZipFile(Distribution.ear().toFile());
                ZipOutputStream out = new ZipOutputStream(new BufferedOutputStream(Files.newOutputStream(slim)))) {
            out.setLevel(Deflater.NO_COMPRESSION);
            for (ZipEntry entry : whole.stream().toList()) {
                Matcher library = LIBRARY.matcher(entry.getName());
                if (!library.matches() || Distribution.libraries(library.group(1) + "-[0-9]*.jar").length == 0) {
                    out.putNextEntry(new ZipEntry(entry.getName()));
                    whole.getInputStream(entry).transferTo(out);
                }
            }
        }
        return slim;
    }
}
