package io.gatehouse.config.revision;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.config.xml.SavedText;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileVisitOption;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import java.util.zip.ZipOutputStream;

/** The content of a configuration folder, as one immutable value. Faults are {@link InvalidValueException}s. */
public final class ConfigFiles {
    public static final ConfigFiles NONE = new ConfigFiles(new TreeMap<>());
    private static final int MAX_BYTES = 16 << 20;
    private static final int MAX_FILES = 2000;
    private static final int FORMAT = 1;
    private static final Pattern BAD_PART =
            Pattern.compile("|\\.(?!well-known$).*|.*[\\\\\\p{Cc}].*|.{201,}", Pattern.DOTALL);
    private static final Pattern ENCODING = Pattern.compile("\\A(\\s*<\\?xml[^>]*encoding\\s*=\\s*[\"'])[\\w.:-]+");

    private final SortedMap<String, byte[]> files;

    private ConfigFiles(SortedMap<String, byte[]> files) {
        this.files = files;
        checkSize(
                files.size(),
                files.values().stream().mapToLong(content -> content.length).sum());
    }

    private static void checkSize(int count, long bytes) {
        if (count > MAX_FILES || bytes > MAX_BYTES) {
            throw new InvalidValueException("A revision holds at most " + MAX_FILES + " files and 16 MB.");
        }
    }

    /** Hidden files, such as those of version control, are left out. Links are followed. */
    public static ConfigFiles read(Path folder) throws IOException {
        SortedMap<String, byte[]> found = new TreeMap<>();
        Files.walkFileTree(folder, Set.of(FileVisitOption.FOLLOW_LINKS), 32, new SimpleFileVisitor<>() {
            private long bytes;

            @Override
            public FileVisitResult preVisitDirectory(Path inner, BasicFileAttributes attributes) {
                return inner.equals(folder) || isKept(inner) ? FileVisitResult.CONTINUE : FileVisitResult.SKIP_SUBTREE;
            }

            @Override
            public FileVisitResult visitFile(Path file, BasicFileAttributes attributes) throws IOException {
                if (attributes.isRegularFile() && isKept(file) && !file.equals(folder)) {
                    bytes += attributes.size();
                    checkSize(found.size() + 1, bytes);
                    found.put(folder.relativize(file).toString(), Files.readAllBytes(file));
                }
                return FileVisitResult.CONTINUE;
            }
        });
        return new ConfigFiles(found);
    }

    private static boolean isKept(Path file) {
        return !BAD_PART.matcher(String.valueOf(file.getFileName())).matches();
    }

    public void writeTo(Path folder) throws IOException {
        for (Map.Entry<String, byte[]> file : files.entrySet()) {
            Path target = folder.resolve(file.getKey());
            Files.createDirectories(target.getParent());
            Files.write(target, file.getValue());
        }
    }

    /** A format byte and a ZIP archive. */
    public byte[] pack() {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        packed.write(FORMAT);
        try (ZipOutputStream zip = new ZipOutputStream(packed)) {
            for (Map.Entry<String, byte[]> file : files.entrySet()) {
                zip.putNextEntry(new ZipEntry(file.getKey()));
                zip.write(file.getValue());
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return packed.toByteArray();
    }

    public static ConfigFiles unpack(byte[] packed) {
        if (packed[0] != FORMAT) {
            throw new InvalidValueException("The configuration was stored by a later release.");
        }
        SortedMap<String, byte[]> found = new TreeMap<>();
        try (ZipInputStream zip = new ZipInputStream(new ByteArrayInputStream(packed, 1, packed.length - 1))) {
            for (ZipEntry entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
                found.put(checked(entry.getName()), zip.readAllBytes());
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return new ConfigFiles(found);
    }

    private static String checked(String name) {
        if (Stream.of(name.split("/", -1)).anyMatch(BAD_PART.asMatchPredicate())) {
            throw new InvalidValueException("'" + name
                    + "' is not the name of a file in the configuration, such as auth.xml or app/WEB-INF/rules.lua.");
        }
        return name;
    }

    public Set<String> names() {
        return Collections.unmodifiableSet(files.keySet());
    }

    public boolean has(String name) {
        return files.containsKey(name);
    }

    public byte[] bytes(String name) {
        byte[] content = files.get(name);
        if (content == null) {
            throw new InvalidValueException("The configuration has no file " + name + ".");
        }
        return content.clone();
    }

    public String text(String name) {
        return SavedText.decode(bytes(name), () -> {});
    }

    /** Whether the file is the same in both, or missing in both. */
    public boolean agreesWith(ConfigFiles other, String name) {
        return Arrays.equals(files.get(name), other.files.get(name));
    }

    /** A text that differs is saved as UTF-8, and an XML declaration then says so. */
    public ConfigFiles with(String name, String text) {
        return has(name) && text(name).equals(text)
                ? this
                : with(name, ENCODING.matcher(text).replaceFirst("$1UTF-8").getBytes(UTF_8));
    }

    public ConfigFiles with(String name, byte[] content) {
        if (files.keySet().stream().anyMatch(other -> other.startsWith(name + "/") || name.startsWith(other + "/"))) {
            throw new InvalidValueException("'" + name + "' would be both a file and a folder.");
        }
        SortedMap<String, byte[]> changed = new TreeMap<>(files);
        changed.put(checked(name), content.clone());
        return new ConfigFiles(changed);
    }

    public ConfigFiles without(String name) {
        SortedMap<String, byte[]> changed = new TreeMap<>(files);
        changed.remove(name);
        return new ConfigFiles(changed);
    }

    /** The names in either of the two whose content is not the same in both. */
    public List<String> differingFrom(ConfigFiles other) {
        return Stream.concat(names().stream(), other.names().stream())
                .distinct()
                .sorted()
                .filter(name -> !agreesWith(other, name))
                .toList();
    }

    /** The same for the same content. */
    public String fingerprint() {
        try {
            MessageDigest digest = MessageDigest.getInstance("SHA-256");
            files.forEach((name, content) -> {
                digest.update((name + "\n" + content.length + "\n").getBytes(UTF_8));
                digest.update(content);
            });
            return HexFormat.of().formatHex(digest.digest(), 0, 12);
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException(e);
        }
    }
}
