package io.gatehouse.admin.keys;

import io.gatehouse.ejb.admin.KeyboxAdmin;
import io.gatehouse.keybox.store.ImportOptions;
import io.gatehouse.keybox.store.KeyboxEntry;
import java.util.List;
import java.util.Optional;

/** The fields beside a file that is imported into the keybox. */
public final class ImportForm {
    private String slot = "";
    private String label = "";
    private String passphrase = "";
    private boolean keep = true;
    private boolean trust;
    private boolean replace;

    List<KeyboxEntry> sendTo(KeyboxAdmin admin, String instance, byte[] content) {
        return admin.importFile(
                instance,
                content,
                new ImportOptions(
                        "The file", given(slot.strip()), given(label.strip()), Optional.empty(), trust, replace, keep),
                given(passphrase));
    }

    private static Optional<String> given(String typed) {
        return Optional.of(typed).filter(text -> !text.isEmpty());
    }

    public String getSlot() {
        return slot;
    }

    public void setSlot(String slot) {
        this.slot = slot;
    }

    public String getLabel() {
        return label;
    }

    public void setLabel(String label) {
        this.label = label;
    }

    public String getPassphrase() {
        return passphrase;
    }

    public void setPassphrase(String passphrase) {
        this.passphrase = passphrase;
    }

    public boolean isKeep() {
        return keep;
    }

    public void setKeep(boolean keep) {
        this.keep = keep;
    }

    public boolean isTrust() {
        return trust;
    }

    public void setTrust(boolean trust) {
        this.trust = trust;
    }

    public boolean isReplace() {
        return replace;
    }

    public void setReplace(boolean replace) {
        this.replace = replace;
    }
}
