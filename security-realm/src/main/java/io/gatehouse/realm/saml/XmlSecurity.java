package io.gatehouse.realm.saml;

import static io.gatehouse.realm.saml.SamlXml.ASSERTION;
import static io.gatehouse.realm.saml.SamlXml.ENCRYPTION;
import static io.gatehouse.realm.saml.SamlXml.SIGNATURE;
import static io.gatehouse.realm.saml.SamlXml.child;
import static io.gatehouse.realm.saml.SamlXml.children;
import static io.gatehouse.realm.saml.SamlXml.required;
import static io.gatehouse.realm.saml.SamlXml.text;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.gatehouse.realm.provider.RejectedException;
import java.security.Key;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.xml.security.Init;
import org.apache.xml.security.encryption.XMLCipher;
import org.apache.xml.security.exceptions.XMLSecurityException;
import org.apache.xml.security.signature.Reference;
import org.apache.xml.security.signature.XMLSignature;
import org.apache.xml.security.transforms.Transforms;
import org.w3c.dom.Element;

/** Has the library check signatures and decrypt, with only the forms and algorithms that SAML needs. */
final class XmlSecurity {
    static final String WRONG_SIGNATURE = "The signature is wrong, or by no key of the provider's metadata.";
    private static final Set<String> TRANSFORMS = Set.of(
            Transforms.TRANSFORM_ENVELOPED_SIGNATURE,
            Transforms.TRANSFORM_C14N_EXCL_OMIT_COMMENTS,
            Transforms.TRANSFORM_C14N_EXCL_WITH_COMMENTS);
    private static final Pattern METHODS = Pattern.compile(
            "http://www\\.w3\\.org/(2001/04/xmldsig-more#(rsa|ecdsa)-sha(256|384|512)|2007/05/xmldsig-more#sha(256|384|512)-rsa-MGF1)");
    private static final Pattern DIGESTS =
            Pattern.compile("http://www\\.w3\\.org/2001/04/(xmlenc#sha(256|512)|xmldsig-more#sha384)");
    private static final Pattern CIPHERS = Pattern.compile(
            "http://www\\.w3\\.org/(2001/04/xmlenc#aes(128|192|256)-cbc|2009/xmlenc11#aes(128|192|256)-gcm)");
    private static final int MAX_KEYS = 4;

    static {
        Init.init();
    }

    private XmlSecurity() {}

    /** False if the element has no signature of its own. One that is wrong, or covers anything but the whole element, is refused. */
    static boolean isSigned(Element element, List<PublicKey> keys) {
        Optional<Element> written = child(element, SIGNATURE, "Signature");
        if (written.isEmpty()) {
            return false;
        }
        String id = element.getAttribute("ID");
        if (!id.matches("[\\w.-]{1,256}")) {
            throw new RejectedException("What is signed has no usable ID.");
        }
        // For the time of the check no other element has an ID, so the reference can mean no other.
        element.setIdAttributeNS(null, "ID", true);
        try {
            XMLSignature signature = new XMLSignature(written.get(), "", true);
            requireUsualForm(signature, id);
            if (keys.stream().anyMatch(key -> verifies(written.get(), key))) {
                return true;
            }
        } catch (RejectedException e) {
            throw e;
        } catch (XMLSecurityException | RuntimeException e) {
            throw new RejectedException("The signature is damaged.");
        } finally {
            element.setIdAttributeNS(null, "ID", false);
        }
        throw new RejectedException(WRONG_SIGNATURE);
    }

    private static void requireUsualForm(XMLSignature signature, String id) throws XMLSecurityException {
        if (signature.getSignedInfo().getLength() != 1
                || !signature.getSignedInfo().item(0).getURI().equals("#" + id)) {
            throw new RejectedException("The signature covers something else than the element that it is in.");
        }
        Reference reference = signature.getSignedInfo().item(0);
        for (Element transform :
                children(required(reference.getElement(), SIGNATURE, "Transforms"), SIGNATURE, "Transform")) {
            if (!TRANSFORMS.contains(transform.getAttribute("Algorithm"))) {
                throw new RejectedException("The signature has a transform that SAML does not use.");
            }
        }
        if (!METHODS.matcher(signature.getSignedInfo().getSignatureMethodURI()).matches()
                || !DIGESTS.matcher(required(reference.getElement(), SIGNATURE, "DigestMethod")
                                .getAttribute("Algorithm"))
                        .matches()) {
            throw new RejectedException("The signature needs RSA or ECDSA, with SHA-256 or better.");
        }
    }

    /** Read anew for each key, because the library's verifier stays with the type of the first. */
    private static boolean verifies(Element signature, PublicKey key) {
        try {
            return new XMLSignature(signature, "", true).checkSignatureValue(key);
        } catch (XMLSecurityException | RuntimeException e) {
            return false;
        }
    }

    /** The one element inside an EncryptedAssertion or EncryptedID. */
    static Element decrypt(Element container, String name, Optional<SamlSettings.Key> own) {
        PrivateKey key = own.orElseThrow(
                        () -> new RejectedException("The " + name + " is encrypted, and the SamlProvider has no key."))
                .key();
        Element data = required(container, ENCRYPTION, "EncryptedData");
        String algorithm = algorithmOf(data);
        List<Element> wrapped = Stream.concat(Stream.of(container), child(data, SIGNATURE, "KeyInfo").stream())
                .flatMap(parent -> children(parent, ENCRYPTION, "EncryptedKey").stream())
                .limit(MAX_KEYS)
                .toList();
        if (!CIPHERS.matcher(algorithm).matches()
                || !wrapped.stream()
                        .map(XmlSecurity::algorithmOf)
                        .allMatch(Set.of(XMLCipher.RSA_OAEP, XMLCipher.RSA_OAEP_11)::contains)
                || container.getElementsByTagNameNS("*", "CipherReference").getLength() > 0) {
            throw new RejectedException("Encryption needs AES with RSA-OAEP, and all of it inside the message.");
        }
        return wrapped.stream()
                .flatMap(each -> open(data, algorithm, each, key).stream())
                .findFirst()
                .map(plain -> inPlaceOf(container, plain))
                .map(wrapper -> required(wrapper, ASSERTION, name))
                .orElseThrow(() -> new RejectedException("The " + name + " cannot be decrypted."));
    }

    /** The library takes the first one at any depth, so that must be the one that is checked. */
    private static String algorithmOf(Element encrypted) {
        Element method = required(encrypted, ENCRYPTION, "EncryptionMethod");
        return method.isSameNode(encrypted
                        .getElementsByTagNameNS(ENCRYPTION, "EncryptionMethod")
                        .item(0))
                ? method.getAttribute("Algorithm")
                : "";
    }

    private static Optional<byte[]> open(Element data, String algorithm, Element wrapped, PrivateKey key) {
        try {
            XMLCipher unwrapping = XMLCipher.getInstance();
            unwrapping.init(XMLCipher.UNWRAP_MODE, key);
            Key secret = unwrapping.decryptKey(unwrapping.loadEncryptedKey(wrapped), algorithm);
            XMLCipher cipher = XMLCipher.getInstance();
            cipher.init(XMLCipher.DECRYPT_MODE, secret);
            return Optional.of(cipher.decryptToByteArray(data));
        } catch (XMLSecurityException | RuntimeException damaged) {
            // The library meets a missing part or a short ciphertext with whatever exception comes of it.
            return Optional.empty();
        }
    }

    /** Decrypted text may use the prefixes of the place where it stood. */
    private static Element inPlaceOf(Element container, byte[] plain) {
        Map<String, String> declared = new HashMap<>();
        for (org.w3c.dom.Node node = container; node instanceof Element; node = node.getParentNode()) {
            for (int i = 0; i < node.getAttributes().getLength(); i++) {
                org.w3c.dom.Node attribute = node.getAttributes().item(i);
                if (attribute.getNodeName().matches("xmlns(:[\\w.-]+)?")) {
                    declared.putIfAbsent(attribute.getNodeName(), attribute.getNodeValue());
                }
            }
        }
        StringBuilder xml = new StringBuilder("<decrypted");
        declared.forEach((prefix, namespace) -> xml.append(SamlXml.write(" %s=\"%s\"", prefix, namespace)));
        String text = new String(plain, UTF_8);
        Element wrapper = SamlXml.parse((xml + ">"
                        + text.replaceFirst("^<\\?xml( \\w+=['\"][\\w.-]+['\"])+ ?\\?>", "")
                                .strip() + "</decrypted>")
                .getBytes(UTF_8));
        // Whether added blocks of CBC are tolerated would tell a stranger what they hold.
        if (wrapper.getChildNodes().getLength() != 1 || !Arrays.equals(plain, text.getBytes(UTF_8))) {
            throw new RejectedException("What is encrypted is not one element in UTF-8.");
        }
        return wrapper;
    }
}
