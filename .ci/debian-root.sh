# For the scripts that test in another Debian release. They source it from the repository's root,
# and need to be root.

# prepare_root SUITE FOLDER: makes that release's root if it is not there, and copies the checkout in.
prepare_root() {
    root=$2
    if [ ! -e "$root/.bootstrapped" ]; then
        rm -rf --one-file-system "$root"
        unshare --mount \
            debootstrap --variant=minbase --include=ca-certificates,make "$1" "$root" >/dev/null
        touch "$root/.bootstrapped"
    fi

    # The root finds and trusts the package registries as this machine does.
    cp /etc/resolv.conf /etc/hosts "$root/etc/"
    cp /etc/ssl/certs/ca-certificates.crt "$root/etc/host-certificates.crt"

    rm -rf "$root/project"
    mkdir -p "$root/project/checkout"
    git ls-files -z --cached --others --exclude-standard |
        tar --null --ignore-failed-read -T - -cf - | tar -xf - -C "$root/project/checkout"
    if [ -d ../shared/data ]; then
        mkdir "$root/project/shared"
        cp -r ../shared/data ../shared/cases "$root/project/shared/"
    fi
}

# inside COMMAND…: runs it in the root's copy of the checkout.
# The mounts live in a namespace of their own, so they end with the command.
inside() {
    unshare --mount sh -ec '
        mount -t proc proc "$0/proc"
        mount --rbind /dev "$0/dev"
        exec chroot "$0" env -i -C /project/checkout HOME=/root LANG=C.UTF-8 \
            DEBIAN_FRONTEND=noninteractive PATH=/usr/sbin:/usr/bin:/sbin:/bin \
            PIP_CERT=/etc/host-certificates.crt "$@"' "$root" "$@"
}
