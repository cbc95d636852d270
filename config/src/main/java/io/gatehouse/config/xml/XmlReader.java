package io.gatehouse.config.xml;

import io.gatehouse.config.diagnostic.Diagnostics;
import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.config.diagnostic.Location;
import java.io.IOException;
import java.io.InputStream;
import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Optional;
import java.util.regex.Pattern;
import javax.xml.XMLConstants;
import javax.xml.parsers.ParserConfigurationException;
import javax.xml.parsers.SAXParser;
import javax.xml.parsers.SAXParserFactory;
import org.xml.sax.InputSource;
import org.xml.sax.SAXException;
import org.xml.sax.SAXParseException;

/** Reads a configuration file into elements. Nothing that the file points to is ever fetched. */
public final class XmlReader {
    private static final int MAX_FILE_BYTES = 16 << 20;
    private static final Pattern DECLARATION = Pattern.compile("\\A\\s*<\\?xml\\s[^>]*\\?>");

    private XmlReader() {}

    /** The root element, or nothing if the file is unreadable, malformed or has another root. */
    public static Optional<XmlElement> read(Path file, String rootName, Diagnostics diagnostics) {
        diagnostics.dependsOn(file);
        Location whole = new Location(file.toString(), 0);
        try (InputStream in = Files.newInputStream(file)) {
            byte[] bytes = in.readNBytes(MAX_FILE_BYTES + 1);
            if (bytes.length > MAX_FILE_BYTES) {
                throw new InvalidValueException("The file is larger than 16 MB.");
            }
            String text = SavedText.decode(
                    bytes, () -> diagnostics.warning(whole, "The file is not UTF-8; it is read as Windows-1252."));
            XmlElement root = parse(withoutDeclaration(text), file.toString());
            if (root.name().equals(rootName)) {
                return Optional.of(root);
            }
            diagnostics.error(
                    root.location(), "The root element is <" + root.name() + ">; expected <" + rootName + ">.");
        } catch (NoSuchFileException e) {
            diagnostics.error(whole, "The file does not exist.");
        } catch (SAXParseException e) {
            diagnostics.error(whole.plusLines(Math.max(0, e.getLineNumber())), "Malformed XML: " + e.getMessage());
        } catch (InvalidValueException e) {
            diagnostics.error(whole, e.reason());
        } catch (IOException | SAXException | ParserConfigurationException e) {
            diagnostics.error(whole, "The file cannot be read: " + e);
        }
        return Optional.empty();
    }

    /** Throws {@link InvalidValueException}, with the line. */
    public static void requireWellFormed(String text) {
        try {
            parse(withoutDeclaration(text), "");
        } catch (SAXParseException e) {
            throw new InvalidValueException("Malformed XML on line " + e.getLineNumber() + ": " + e.getMessage());
        } catch (IOException | SAXException | ParserConfigurationException e) {
            throw new InvalidValueException("Malformed XML: " + e.getMessage());
        }
    }

    /** The declaration has done its job, and parsers refuse one that follows a blank line. Its line breaks stay. */
    private static String withoutDeclaration(String text) {
        return DECLARATION.matcher(text).replaceFirst(found -> found.group().replaceAll("[^\r\n]", ""));
    }

    private static XmlElement parse(String text, String fileName)
            throws ParserConfigurationException, SAXException, IOException {
        SAXParserFactory factory = SAXParserFactory.newDefaultInstance();
        factory.setFeature(XMLConstants.FEATURE_SECURE_PROCESSING, true);
        factory.setFeature("http://apache.org/xml/features/nonvalidating/load-external-dtd", false);
        factory.setFeature("http://xml.org/sax/features/external-general-entities", false);
        factory.setFeature("http://xml.org/sax/features/external-parameter-entities", false);
        SAXParser parser = factory.newSAXParser();
        parser.setProperty("jdk.xml.maxElementDepth", "32");
        TreeBuilder tree = new TreeBuilder(fileName);
        parser.parse(new InputSource(new StringReader(text)), tree);
        return tree.root();
    }
}
