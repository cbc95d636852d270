package io.gatehouse.payara;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.zip.ZipEntry;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipArchiveOutputStream;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.apache.commons.compress.utils.SeekableInMemoryByteChannel;

/**
 * Merges the modules of Payara's full distribution into one jar that boots without OSGi. Payara's own embedded edition
 * is not to be had in a version that runs on Java 25, and Payara Micro cannot deploy an EAR. The classes are copied as
 * they are, still compressed.
 */
public final class EmbeddedJar {
    private static final String ROOT = "payara6/glassfish/";
    /** Outside the modules' folder. They come first, because a module has a jndi.properties that needs CORBA. */
    private static final List<String> LIBRARIES = List.of(
            "lib/jndi-properties.jar",
            "lib/grizzly-npn-api.jar",
            "lib/asadmin/server-mgmt.jar",
            "lib/monitor/flashlight-agent.jar");

    private static final Pattern MODULE = Pattern.compile(ROOT + "modules/[^/]+\\.jar");
    private static final Pattern GRAMMAR = Pattern.compile(ROOT + "lib/(dtds|schemas)/[^/]+");

    /** Payara's console, its clusters and OSGi, by the start of their modules' names. */
    private static final String ADMINISTRATION =
            "ant\\.|console-|.*-console-(plugin|extras)|dataprovider|gf-admingui|web-gui-"
                    + "|faces-compat|jmx-monitoring-plugin|environment-warning|cluster-|docker|j-interop|trilead-"
                    + "|org\\.apache\\.felix|org\\.osgi|osgi-cli|osgi-container";
    /** What the gateway does not use: remote administration, messaging, CORBA, SOAP, MVC, clients and entity beans. */
    private static final String UNUSED_SERVICES =
            "asadmin-|backup|deployment-client|ejb-http-admin|gf-restadmin|pkg-client"
                    + "|rest-client\\.|rest-service|(gf-)?load-balancer|jms-(admin|core)|gf-jms-connector|notification-jms"
                    + "|orb-iiop|glassfish-corba-csiv2|jsr109|metro-|opentracing-jaxws|soap-tcp|webservices(-connector|-osgi|\\.)"
                    + "|krazo-|acc-config|appclient(-server|\\.)|gf-client|antlr|cmp-|dbschema|entitybean|schema2beans";

    private static final Pattern LEFT_OUT =
            Pattern.compile(ROOT + "modules/(" + ADMINISTRATION + "|" + UNUSED_SERVICES + ").*");
    /** Each part adds to these. Of any other file, the first part's counts. */
    private static final Pattern JOINED =
            Pattern.compile("META-INF/((services|hk2-locator|loggerinfo|logmessages)/[^/]+|(LICENSE|NOTICE)[^/]*)");

    private static final String MANIFEST = "META-INF/MANIFEST.MF";

    private final ZipArchiveOutputStream out;
    private final Set<String> written = new HashSet<>(Set.of(MANIFEST));
    private final Map<String, ByteArrayOutputStream> joined = new TreeMap<>();

    private EmbeddedJar(ZipArchiveOutputStream out) {
        this.out = out;
    }

    /** The arguments are the distribution's zip file, and the jar to write unless it is current. */
    public static void main(String[] arguments) throws IOException, URISyntaxException {
        Path distribution = Path.of(arguments[0]);
        Path target = Path.of(arguments[1]);
        String origin = "Made from " + distribution.getFileName();
        if (isCurrent(target, origin)) {
            return;
        }
        Path draft = Path.of(target + ".draft");
        try (ZipFile source = ZipFile.builder().setPath(distribution).get();
                ZipArchiveOutputStream out = new ZipArchiveOutputStream(draft)) {
            out.setComment(origin);
            new EmbeddedJar(out).merge(source);
        }
        Files.move(draft, target, StandardCopyOption.ATOMIC_MOVE);
    }

    private static boolean isCurrent(Path target, String origin) throws IOException, URISyntaxException {
        Path recipe = Path.of(requireNonNull(EmbeddedJar.class.getResource("EmbeddedJar.class"))
                .toURI());
        if (!Files.exists(target)
                || Files.getLastModifiedTime(target).compareTo(Files.getLastModifiedTime(recipe)) < 0) {
            return false;
        }
        try (java.util.zip.ZipFile made = new java.util.zip.ZipFile(target.toFile())) {
            return origin.equals(made.getComment());
        }
    }

    private void merge(ZipFile distribution) throws IOException {
        write(MANIFEST, "Manifest-Version: 1.0\nMulti-Release: true\n".getBytes(UTF_8));
        for (String library : LIBRARIES) {
            addJar(read(distribution, ROOT + library));
        }
        for (String name : Collections.list(distribution.getEntries()).stream()
                .map(ZipEntry::getName)
                .sorted()
                .toList()) {
            if (MODULE.matcher(name).matches() && !LEFT_OUT.matcher(name).matches()) {
                addJar(read(distribution, name));
            } else if (GRAMMAR.matcher(name).matches()) {
                String resource = name.replace(ROOT + "lib/", "");
                if (written.add(resource)) {
                    write(resource, read(distribution, name));
                }
            }
        }
        for (Map.Entry<String, ByteArrayOutputStream> file : joined.entrySet()) {
            write(file.getKey(), file.getValue().toByteArray());
        }
    }

    private void addJar(byte[] content) throws IOException {
        try (ZipFile part = ZipFile.builder()
                .setSeekableByteChannel(new SeekableInMemoryByteChannel(content))
                .get()) {
            for (ZipArchiveEntry entry : Collections.list(part.getEntries())) {
                String name = entry.getName();
                if (JOINED.matcher(name).matches()) {
                    ByteArrayOutputStream text = joined.computeIfAbsent(name, any -> new ByteArrayOutputStream());
                    text.write(read(part, name));
                    text.write('\n');
                } else if (!name.endsWith("module-info.class") && written.add(name)) {
                    out.addRawArchiveEntry(entry, part.getRawInputStream(entry));
                }
            }
        }
    }

    private static byte[] read(ZipFile zip, String name) throws IOException {
        try (InputStream in = zip.getInputStream(requireNonNull(zip.getEntry(name), name))) {
            return in.readAllBytes();
        }
    }

    private void write(String name, byte[] content) throws IOException {
        out.putArchiveEntry(new ZipArchiveEntry(name));
        out.write(content);
        out.closeArchiveEntry();
    }
}
