package io.gatehouse.keybox.pki;

import io.gatehouse.keybox.KeyboxException;
import java.net.IDN;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.bouncycastle.asn1.ASN1OctetString;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x500.style.BCStyle;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.Extensions;
import org.bouncycastle.asn1.x509.GeneralName;
import org.bouncycastle.asn1.x509.GeneralNames;
import org.bouncycastle.util.IPAddress;
import org.jspecify.annotations.Nullable;

/** Subject alternative names: {@code DNS:}, {@code IP:}, {@code email:} or {@code URI:} and a value, or the value alone. */
public final class AlternativeNames {
    private static final int MAX_NAMES = 100;
    private static final Pattern PREFIXED = Pattern.compile("(?i)(dns|ip|email|uri):(.*)");
    private static final Pattern HOST =
            Pattern.compile("(?=.{1,253}$)(\\*\\.)?([\\w-]{1,63}\\.)*(?!\\d+$)[\\w-]{1,63}");

    private AlternativeNames() {}

    /** The word {@code none} alone gives no names. */
    public static List<GeneralName> parse(List<String> written) {
        if (written.size() > MAX_NAMES) {
            throw new KeyboxException("A certificate has at most " + MAX_NAMES + " alternative names here.");
        }
        return written.equals(List.of("none"))
                ? List.of()
                : written.stream()
                        .map(text -> parse(text.strip())
                                .orElseThrow(() -> new KeyboxException("'" + Subjects.printable(text)
                                        + "' is not a host name, an IP address, a mail address or a URI.")))
                        .distinct()
                        .toList();
    }

    /** The common name of a node if it is a host or address, and any mail address in the subject. */
    public static List<GeneralName> usualFor(X500Name subject, CertificateType type) {
        return Stream.concat(
                        Subjects.field(subject, BCStyle.CN)
                                .filter(name -> type == CertificateType.NODE || name.contains("@"))
                                .stream(),
                        Subjects.field(subject, BCStyle.EmailAddress).stream())
                .flatMap(text -> parse(text).stream())
                .distinct()
                .toList();
    }

    private static Optional<GeneralName> parse(String text) {
        Matcher prefixed = PREFIXED.matcher(text);
        String value = prefixed.matches() ? prefixed.group(2).strip() : text;
        String kind = prefixed.matches()
                ? prefixed.group(1).toLowerCase(Locale.ROOT)
                : IPAddress.isValid(text) ? "ip" : text.contains("://") ? "uri" : text.contains("@") ? "email" : "dns";
        Optional<String> given = Optional.of(value);
        return switch (kind) {
            case "ip" -> given.filter(IPAddress::isValid).map(each -> new GeneralName(GeneralName.iPAddress, each));
            case "uri" ->
                given.filter(each -> each.matches("[A-Za-z][\\w+.-]*:[!-~]{1,1000}"))
                        .map(each -> new GeneralName(GeneralName.uniformResourceIdentifier, each));
            case "email" ->
                given.filter(each -> each.matches("[!-~&&[^@]]{1,64}@[\\w.-]{1,253}"))
                        .map(each -> new GeneralName(GeneralName.rfc822Name, each));
            default -> asciiHost(value).map(each -> new GeneralName(GeneralName.dNSName, each));
        };
    }

    private static Optional<String> asciiHost(String name) {
        try {
            return Optional.of(IDN.toASCII(name)).filter(HOST.asMatchPredicate());
        } catch (IllegalArgumentException e) {
            return Optional.empty();
        }
    }

    static List<GeneralName> in(@Nullable Extensions extensions) {
        GeneralNames names = GeneralNames.fromExtensions(extensions, Extension.subjectAlternativeName);
        return names == null ? List.of() : List.of(names.getNames());
    }

    public static String text(GeneralName name) {
        return Subjects.printable(
                switch (name.getTagNo()) {
                    case GeneralName.dNSName -> "DNS:" + name.getName();
                    case GeneralName.rfc822Name -> "email:" + name.getName();
                    case GeneralName.uniformResourceIdentifier -> "URI:" + name.getName();
                    case GeneralName.iPAddress ->
                        "IP:"
                                + address(ASN1OctetString.getInstance(name.getName())
                                        .getOctets());
                    default -> "other:" + name.getName();
                });
    }

    private static String address(byte[] bytes) {
        try {
            return InetAddress.getByAddress(bytes).getHostAddress();
        } catch (UnknownHostException e) {
            return HexFormat.of().formatHex(bytes);
        }
    }
}
