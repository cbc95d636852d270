<?xml version="1.0" encoding="UTF-8"?>
<auth>
  <Realm name="default">
    <Role name="user" groups="*"/>
    <Role name="admin" groups="admin"/>
    <Role name="payer" groups="admin finance" level="auth.strong"/>

    <Flow method="stepup" level="auth.strong">
      <Step type="totp" issuer="Gatehouse example"/>
    </Flow>
  </Realm>
</auth>
