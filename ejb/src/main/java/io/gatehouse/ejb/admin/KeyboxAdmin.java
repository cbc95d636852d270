package io.gatehouse.ejb.admin;

import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.keybox.Certificates;
import io.gatehouse.keybox.pki.KeyType;
import io.gatehouse.keybox.store.ImportOptions;
import io.gatehouse.keybox.store.Instances;
import io.gatehouse.keybox.store.Inventory;
import io.gatehouse.keybox.store.Keybox;
import io.gatehouse.keybox.store.KeyboxEntry;
import io.gatehouse.keybox.store.NewKeyOptions;
import io.gatehouse.keybox.store.SlotLabel;
import jakarta.annotation.security.RolesAllowed;
import jakarta.ejb.Stateless;
import jakarta.ejb.TransactionManagement;
import jakarta.ejb.TransactionManagementType;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** This node's keybox. No private key or passphrase leaves it. */
@Stateless
@TransactionManagement(TransactionManagementType.BEAN)
@RolesAllowed(AdminBean.ADMIN)
public class KeyboxAdmin extends AdminBean {
    /** {@code requests} are those that wait, in PEM. {@code faults} tell of the slots that cannot be read. */
    public record Contents(List<KeyboxEntry> entries, Map<KeyboxEntry, String> requests, List<String> faults) {}

    /** The default instance is among them even before its first use. */
    @RolesAllowed({ADMIN, AUDITOR})
    public List<String> instances() {
        return Stream.concat(
                        Stream.of(Keybox.DEFAULT_INSTANCE),
                        new Instances(installation.settings().home()).names().stream())
                .distinct()
                .toList();
    }

    @RolesAllowed({ADMIN, AUDITOR})
    public Contents contents(String instance) {
        List<String> faults = new ArrayList<>();
        Keybox box = open(instance);
        List<KeyboxEntry> entries = new Inventory(box).entries(faults::add);
        return new Contents(
                entries,
                entries.stream()
                        .filter(entry -> entry.kind() == KeyboxEntry.Kind.REQUEST)
                        .collect(Collectors.toMap(
                                entry -> entry, entry -> box.pendingRequest(entry.slot(), entry.label()))),
                faults);
    }

    /** An empty subject, or no key type, means that of the label's certificate, or else the usual one. */
    public void request(
            String instance,
            SlotLabel place,
            String subject,
            List<String> alternativeNames,
            Optional<KeyType> keyType,
            Set<NewKeyOptions.Flag> flags,
            Optional<String> passphrase) {
        open(instance).certreq(place.slot(), place.label(), subject, alternativeNames, keyType, flags, passphrase);
        audit("Made a certificate request", instance + "/" + place, subject);
    }

    /** Gives the entries that are new or changed. */
    public List<KeyboxEntry> importFile(
            String instance, byte[] content, ImportOptions order, Optional<String> passphrase) {
        List<KeyboxEntry> changed = open(instance).importFile(content, order, passphrase);
        for (KeyboxEntry entry : changed) {
            audit(
                    entry.kind() == KeyboxEntry.Kind.TRUSTED ? "Trusted a certificate" : "Imported into the keybox",
                    instance + "/" + entry.slot() + "/" + entry.label(),
                    entry.certificate()
                            .map(each -> entry.subject() + ", SHA-256 " + Certificates.fingerprint(each))
                            .orElse(""));
        }
        return changed;
    }

    private Keybox open(String instance) {
        if (!instances().contains(instance)) {
            throw new InvalidValueException("This node has no keybox instance '" + instance + "'.");
        }
        return Keybox.open(installation.settings().home(), instance);
    }
}
